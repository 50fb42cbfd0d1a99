C     Spin-correlated decays for the internal processes of HERWIG 6.52.
C     Compile this file with your HERWIG65.INC, link it with the Fortran
C     shim, and call SPINDECAY_HWBGEN in place of HWBGEN.

C     Showers the hard process, and decays and showers its tops, W's and
C     Z's. EVWGT is multiplied by the branching factor. ISPD is 0 or a
C     status that SPINDECAY_MESSAGE explains; after a failure the event
C     is as HWBGEN alone leaves it. Each note and warning is printed
C     once, to standard error.
      SUBROUTINE SPINDECAY_HWBGEN(ISPD)
      INCLUDE 'HERWIG65.INC'
      INTEGER ISPD,I
      LOGICAL PAIR
      ISPD=0
      IF (IERROR.NE.0) RETURN
C     HWEPRO leaves a boson pair decayed, with its fermions unshowered.
      PAIR=.FALSE.
      DO I=1,NHEP
        IF (ISTHEP(I).EQ.195.AND.JDAHEP(1,I).GT.0) THEN
          IF (ISTHEP(JDAHEP(1,I)).EQ.113) PAIR=.TRUE.
        ENDIF
      ENDDO
      IF (PAIR) CALL SPINDECAY_HW_PAIR(ISPD)
      CALL HWBGEN
      IF (.NOT.PAIR.AND.IERROR.EQ.0) CALL SPINDECAY_HW_STAGES(ISPD)
      CALL SPINDECAY_PRINT_REMARKS
      END

C     Replaces the fermions of a boson pair.
      SUBROUTINE SPINDECAY_HW_PAIR(ISPD)
      INCLUDE 'HERWIG65.INC'
      INTEGER ISPD,I
      DOUBLE PRECISION FACTOR
      CHARACTER*8 NAME
      FACTOR=ONE
      CALL SPINDECAY_HEPEVT(NMXHEP,8,EVWGT,FACTOR,ISPD)
      IF (ISPD.NE.0) RETURN
      NSPN=0
      DO I=1,NHEP
        IF (ISTHEP(I).EQ.113.OR.ISTHEP(I).EQ.114)
     &    CALL HWUIDT(1,IDHEP(I),IDHW(I),NAME)
      ENDDO
      END

C     The library writes whole decay chains, but HERWIG must shower each
C     step before it sees the next. So the decayed record is set aside,
C     and its steps are added to the undecayed one in turn.
      SUBROUTINE SPINDECAY_HW_STAGES(ISPD)
      INCLUDE 'HERWIG65.INC'
      INTEGER ISPD,I,K,NOLD,IW,KW
      DOUBLE PRECISION FACTOR
C     The undecayed record's statuses and pointers.
      INTEGER OLD(5,NMXHEP)
C     The decayed record's codes, first daughters and momenta.
      INTEGER KID(NMXHEP),KDA(NMXHEP)
      DOUBLE PRECISION P(5,NMXHEP)
      SAVE OLD,KID,KDA,P
      NOLD=NHEP
      DO I=1,NOLD
        OLD(1,I)=ISTHEP(I)
        DO K=1,2
          OLD(1+K,I)=JMOHEP(K,I)
          OLD(3+K,I)=JDAHEP(K,I)
        ENDDO
      ENDDO
      FACTOR=ONE
      CALL SPINDECAY_HEPEVT(NMXHEP,8,EVWGT,FACTOR,ISPD)
      IF (NHEP.EQ.NOLD) RETURN
      DO I=1,NHEP
        KID(I)=IDHEP(I)
        KDA(I)=JDAHEP(1,I)
        CALL HWVEQU(5,PHEP(1,I),P(1,I))
C       HERWIG expects the entries beyond NHEP to be empty.
        IF (I.GT.NOLD) THEN
          DO K=1,5
            OLD(K,I)=0
          ENDDO
        ENDIF
        ISTHEP(I)=OLD(1,I)
        DO K=1,2
          JMOHEP(K,I)=OLD(1+K,I)
          JDAHEP(K,I)=OLD(3+K,I)
        ENDDO
      ENDDO
      NHEP=NOLD
C     Or HERWIG's own spin correlations would look for the parents.
      NSPN=0

      DO I=1,NOLD
        IF (KDA(I).NE.OLD(4,I).AND.IERROR.EQ.0) THEN
C         Entry IW will be the boson that is entry KW of P.
          IW=I
          KW=I
          IF (ABS(IDHEP(I)).EQ.6) THEN
            KW=KDA(KDA(I))
            CALL SPINDECAY_HW_TOP(I,KID(KW),P(1,KW),IW)
          ELSEIF (ISTHEP(I).EQ.120) THEN
            KW=KDA(I)
            CALL SPINDECAY_HW_COPY(I,190)
            IW=NHEP
          ENDIF
          K=KDA(KW)
          IF (K.GT.0.AND.IERROR.EQ.0)
     &      CALL SPINDECAY_HW_BOSON(IW,P(1,KW),KID(K),P(1,K))
        ENDIF
      ENDDO
      END

C     Decays the top in entry IT to a W and a quark, and showers them.
C     IW is then the W's last copy.
      SUBROUTINE SPINDECAY_HW_TOP(IT,ID,P,IW)
      INCLUDE 'HERWIG65.INC'
      INTEGER IT,ID(2),IW,IC
      DOUBLE PRECISION P(5,2)
      CALL SPINDECAY_HW_COPY(IT,155)
      IF (IERROR.NE.0) RETURN
      IC=NHEP
      IW=IC+1
      CALL SPINDECAY_HW_SHOWER(IC,ID,P,IW,IC)
      DO WHILE (IERROR.EQ.0.AND.ISTHEP(IW).NE.190)
        IF (JDAHEP(1,IW).GT.IW) THEN
          IW=JDAHEP(1,IW)
        ELSE
          CALL HWWARN('SPINDE',101)
        ENDIF
      ENDDO
      END

C     Decays the boson in entry IW, and showers its fermions. They are
C     given for a boson of momentum PW, from which it has recoiled.
      SUBROUTINE SPINDECAY_HW_BOSON(IW,PW,ID,P)
      INCLUDE 'HERWIG65.INC'
      INTEGER IW,ID(2),K,IFIRST
      DOUBLE PRECISION PW(5),P(5,2),REST(5),MOVED(5,2)
      DO K=1,2
        CALL HWULOF(PW,P(1,K),REST)
        CALL HWULOB(PHEP(1,IW),REST,MOVED(1,K))
      ENDDO
      ISTHEP(IW)=195
      IFIRST=NHEP+1
      CALL SPINDECAY_HW_SHOWER(IW,ID,MOVED,IFIRST+1,IFIRST)
      END

C     Appends a copy of entry I with status IST, which takes over its
C     colour partners.
      SUBROUTINE SPINDECAY_HW_COPY(I,IST)
      INCLUDE 'HERWIG65.INC'
      INTEGER I,IST,J
      IF (NHEP+1.GT.NMXHEP) THEN
        CALL HWWARN('SPINDE',100)
        RETURN
      ENDIF
      NHEP=NHEP+1
      ISTHEP(NHEP)=IST
      IDHEP(NHEP)=IDHEP(I)
      IDHW(NHEP)=IDHW(I)
      CALL HWVEQU(5,PHEP(1,I),PHEP(1,NHEP))
      CALL HWVEQU(4,VHEP(1,I),VHEP(1,NHEP))
      IF (ISTHEP(I).EQ.120) THEN
C       The particle of a 2 -> 1 process is also its centre of mass.
        JMOHEP(1,NHEP)=I
        JMOHEP(2,NHEP)=NHEP
      ELSE
        JMOHEP(1,NHEP)=JMOHEP(1,I)
        JMOHEP(2,NHEP)=JMOHEP(2,I)
        DO J=1,NHEP-1
          IF (J.EQ.JMOHEP(2,I).AND.JDAHEP(2,J).EQ.I) JDAHEP(2,J)=NHEP
          IF (J.EQ.JDAHEP(2,I).AND.JMOHEP(2,J).EQ.I) JMOHEP(2,J)=NHEP
        ENDDO
        ISTHEP(I)=3
        JMOHEP(2,I)=JMOHEP(1,I)
      ENDIF
      JDAHEP(1,I)=NHEP
      JDAHEP(2,I)=NHEP
      END

C     Appends two products of entry IM, with the colour partners JC1 and
C     JC2, and showers them.
      SUBROUTINE SPINDECAY_HW_SHOWER(IM,ID,P,JC1,JC2)
      INCLUDE 'HERWIG65.INC'
      INTEGER IM,ID(2),JC1,JC2,K
      DOUBLE PRECISION P(5,2),FLIGHT(4)
      CHARACTER*8 NAME
      IF (NHEP+2.GT.NMXHEP) THEN
        CALL HWWARN('SPINDE',100)
        RETURN
      ENDIF
      CALL HWUDKL(IDHW(IM),PHEP(1,IM),FLIGHT)
      DO K=1,2
        NHEP=NHEP+1
        JDAHEP(K,IM)=NHEP
        ISTHEP(NHEP)=112+K
        IDHEP(NHEP)=ID(K)
        CALL HWUIDT(1,IDHEP(NHEP),IDHW(NHEP),NAME)
        JMOHEP(1,NHEP)=IM
        JMOHEP(2,NHEP)=JC1
        IF (K.EQ.2) JMOHEP(2,NHEP)=JC2
        JDAHEP(1,NHEP)=0
        JDAHEP(2,NHEP)=JMOHEP(2,NHEP)
        CALL HWVEQU(5,P(1,K),PHEP(1,NHEP))
        CALL HWVSUM(4,VHEP(1,IM),FLIGHT,VHEP(1,NHEP))
      ENDDO
      EMSCA=PHEP(5,IM)
      CALL HWBGEN
      END
