C     Spin-correlated decays for the internal processes of HERWIG 6.52.
C     Compile this file with your HERWIG65.INC, link it with the Fortran
C     shim, and call SPINDECAY_HWBGEN in place of HWBGEN.

C     Showers the hard process, and decays and showers its parents.
C     EVWGT is multiplied by the branching factor. ISPD is 0 or a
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
      IF (PAIR) THEN
        CALL SPINDECAY_HW_PAIR(ISPD)
      ELSE
        CALL HWBGEN
        IF (IERROR.EQ.0) CALL SPINDECAY_HW_STAGES(ISPD)
      ENDIF
      CALL SPINDECAY_PRINT_REMARKS
      END

C     Replaces the fermions of a boson pair, and showers the event. The
C     products of its taus end the record, and are set aside meanwhile.
      SUBROUTINE SPINDECAY_HW_PAIR(ISPD)
      INCLUDE 'HERWIG65.INC'
      INTEGER ISPD,I,K,NALL,LAST
      INTEGER KID(NMXHEP),KDA(2,NMXHEP)
      DOUBLE PRECISION FACTOR,P(5,NMXHEP),FLIGHT(4,NMXHEP)
      CHARACTER*8 NAME
      SAVE KID,KDA,P,FLIGHT
      FACTOR=ONE
      CALL SPINDECAY_HEPEVT(NMXHEP,8,EVWGT,FACTOR,ISPD)
      IF (ISPD.NE.0) THEN
        CALL HWBGEN
        RETURN
      ENDIF
      NSPN=0
      NALL=NHEP
      DO I=1,NALL
        KID(I)=IDHEP(I)
        KDA(1,I)=0
        CALL HWVEQU(5,PHEP(1,I),P(1,I))
        IF (ABS(IDHEP(I)).EQ.15.AND.ISTHEP(I).EQ.195) THEN
          KDA(1,I)=JDAHEP(1,I)
          KDA(2,I)=JDAHEP(2,I)
          CALL HWVDIF(4,VHEP(1,KDA(1,I)),VHEP(1,I),FLIGHT(1,I))
          NHEP=MIN(NHEP,KDA(1,I)-1)
          ISTHEP(I)=113+MIN(I-JDAHEP(1,JMOHEP(1,I)),1)
          JDAHEP(1,I)=0
          JDAHEP(2,I)=JMOHEP(2,I)
        ENDIF
        IF (I.GT.NHEP) THEN
          ISTHEP(I)=0
          JMOHEP(1,I)=0
        ELSEIF (ISTHEP(I).EQ.113.OR.ISTHEP(I).EQ.114) THEN
          CALL HWUIDT(1,IDHEP(I),IDHW(I),NAME)
        ENDIF
      ENDDO
      K=NHEP
      CALL HWBGEN
      DO I=1,K
        IF (KDA(1,I).GT.0.AND.IERROR.EQ.0) THEN
          CALL SPINDECAY_HW_LAST(I,LAST)
          IF (IERROR.NE.0) RETURN
          CALL SPINDECAY_HW_TAU(LAST,P(1,I),FLIGHT(1,I),KDA(1,I),
     &                          KDA(2,I),KID,P)
        ENDIF
      ENDDO
      END

C     The library writes whole decay chains, but HERWIG must shower each
C     step before it sees the next. So the decayed record is set aside,
C     and its steps are added to the undecayed one in turn.
      SUBROUTINE SPINDECAY_HW_STAGES(ISPD)
      INCLUDE 'HERWIG65.INC'
      INTEGER ISPD,I,K,K1,NOLD,IW,KW,IFIRST,NEXT,NQUEUE
      DOUBLE PRECISION FACTOR
C     The undecayed record's statuses and pointers.
      INTEGER OLD(5,NMXHEP)
C     The decayed record's statuses, codes, colour partners, daughters,
C     momenta and vertices.
      INTEGER KST(NMXHEP),KID(NMXHEP),KCO(NMXHEP),KDA(2,NMXHEP)
      DOUBLE PRECISION P(5,NMXHEP),V(4,NMXHEP),FLIGHT(4)
C     The steps to come: each one's entry here, and in that record.
      INTEGER QUEUE(2,NMXHEP)
      SAVE OLD,KST,KID,KCO,KDA,P,V,QUEUE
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
        KST(I)=ISTHEP(I)
        KCO(I)=JMOHEP(2,I)
        KDA(1,I)=JDAHEP(1,I)
        KDA(2,I)=JDAHEP(2,I)
        CALL HWVEQU(4,VHEP(1,I),V(1,I))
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
C     Switch off HERWIG's spin correlations, which would look for the
C     parents.
      NSPN=0

      DO I=1,NOLD
        NQUEUE=0
        IF (KDA(1,I).NE.OLD(4,I).AND.IERROR.EQ.0) THEN
          NQUEUE=1
          QUEUE(1,1)=I
          QUEUE(2,1)=I
C         The library has given it a copy, as its only daughter.
          IF (KDA(1,I).EQ.KDA(2,I)) QUEUE(2,1)=KDA(1,I)
        ENDIF
        NEXT=1
        DO WHILE (NEXT.LE.NQUEUE.AND.IERROR.EQ.0)
          IW=QUEUE(1,NEXT)
          KW=QUEUE(2,NEXT)
          NEXT=NEXT+1
          IF (KST(KW).EQ.155.OR.ISTHEP(IW).EQ.120) THEN
            CALL SPINDECAY_HW_COPY(IW,KST(KW))
            IF (IERROR.NE.0) RETURN
            IW=NHEP
          ENDIF
          ISTHEP(IW)=KST(KW)
          K1=KDA(1,KW)
          IFIRST=NHEP+1
          CALL HWVDIF(4,V(1,K1),V(1,KW),FLIGHT)
          IF (ABS(KID(KW)).EQ.15) THEN
            CALL SPINDECAY_HW_TAU(IW,P(1,KW),FLIGHT,K1,KDA(2,KW),KID,P)
          ELSE
            CALL SPINDECAY_HW_STEP(IW,P(1,KW),FLIGHT,K1,KDA(2,KW),KID,
     &                             KCO,KDA,P)
          ENDIF
          DO K=K1,KDA(2,KW)
            IF (KDA(1,K).GT.0.AND.IERROR.EQ.0) THEN
              NQUEUE=NQUEUE+1
              CALL SPINDECAY_HW_LAST(IFIRST+K-K1,QUEUE(1,NQUEUE))
              QUEUE(2,NQUEUE)=K
            ENDIF
          ENDDO
        ENDDO
      ENDDO
      END

C     Finds the copy of entry I that its shower has left to decay.
      SUBROUTINE SPINDECAY_HW_LAST(I,LAST)
      INCLUDE 'HERWIG65.INC'
      INTEGER I,LAST,J,IST
      DO LAST=NHEP,I,-1
        IST=ISTHEP(LAST)
        IF (IDHEP(LAST).EQ.IDHEP(I).AND.(IST.EQ.190.OR.IST.EQ.1.OR.
     &      (IST.GE.147.AND.IST.LE.151))) THEN
          J=LAST
          DO WHILE (J.GT.I)
            J=MIN(JMOHEP(1,J),J-1)
          ENDDO
          IF (J.EQ.I) RETURN
        ENDIF
      ENDDO
      CALL HWWARN('SPINDE',101)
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

C     Appends the entries K1 to K2 of the decayed record as products of
C     entry IM, and showers them. They are given for a parent of
C     momentum PM, from which it has recoiled, and of this FLIGHT.
      SUBROUTINE SPINDECAY_HW_STEP(IM,PM,FLIGHT,K1,K2,KID,KCO,KDA,P)
      INCLUDE 'HERWIG65.INC'
      INTEGER IM,K1,K2,KID(*),KCO(*),KDA(2,*),K,J,SHIFT
      DOUBLE PRECISION PM(5),FLIGHT(4),P(5,*),REST(5),PATH(4)
      CHARACTER*8 NAME
      IF (NHEP+K2-K1+1.GT.NMXHEP) THEN
        CALL HWWARN('SPINDE',100)
        RETURN
      ENDIF
      IF (FLIGHT(4).GT.ZERO) THEN
        CALL HWVSCA(4,FLIGHT(4)/PM(4),PHEP(1,IM),PATH)
      ELSE
        CALL HWUDKL(IDHW(IM),PHEP(1,IM),PATH)
      ENDIF
      SHIFT=NHEP+1-K1
      JDAHEP(1,IM)=K1+SHIFT
      JDAHEP(2,IM)=K2+SHIFT
      DO K=K1,K2
        NHEP=NHEP+1
        ISTHEP(NHEP)=113+MIN(K-K1,1)
        IDHEP(NHEP)=KID(K)
        CALL HWUIDT(1,IDHEP(NHEP),IDHW(NHEP),NAME)
C       HERWIG's code for a particle that it does not know.
        IF (IDHW(NHEP).EQ.20) CALL HWWARN('SPINDE',102)
        JMOHEP(1,NHEP)=IM
        JMOHEP(2,NHEP)=IM
        IF (KCO(K).GE.K1) JMOHEP(2,NHEP)=KCO(K)+SHIFT
        JDAHEP(1,NHEP)=0
        JDAHEP(2,NHEP)=IM
        DO J=K1,K2
          IF (KCO(J).EQ.K) JDAHEP(2,NHEP)=J+SHIFT
        ENDDO
        CALL HWULOF(PM,P(1,K),REST)
        CALL HWULOB(PHEP(1,IM),REST,PHEP(1,NHEP))
        CALL HWVSUM(4,VHEP(1,IM),PATH,VHEP(1,NHEP))
C       A tau's products take the same boosts, which keeps its spin.
        IF (ABS(KID(K)).EQ.15.AND.KDA(1,K).GT.0) THEN
          CALL HWVEQU(5,PHEP(1,NHEP),P(1,K))
          DO J=KDA(1,K),KDA(2,K)
            CALL HWULOF(PM,P(1,J),REST)
            CALL HWULOB(PHEP(1,IM),REST,P(1,J))
          ENDDO
        ENDIF
      ENDDO
      EMSCA=PHEP(5,IM)
      CALL HWBGEN
      END

C     The same for a tau, whose products have no shower. One boost takes
C     it from PM to its momentum here, so that it keeps its helicity.
      SUBROUTINE SPINDECAY_HW_TAU(IM,PM,FLIGHT,K1,K2,KID,P)
      INCLUDE 'HERWIG65.INC'
      INTEGER IM,K1,K2,KID(*),K
      DOUBLE PRECISION PM(5),FLIGHT(4),P(5,*),PATH(4),KICK(5),MOVED(5),
     &  PRODCT(5),REST(5),ESUM,HWVDOT
      CHARACTER*8 NAME
      IF (NHEP+K2-K1+1.GT.NMXHEP) THEN
        CALL HWWARN('SPINDE',100)
        RETURN
      ENDIF
      CALL HWVDIF(3,PHEP(1,IM),PM,KICK)
      ESUM=PM(4)+PHEP(4,IM)
      KICK(4)=ESUM**2+HWVDOT(3,KICK,KICK)
      KICK(5)=ESUM**2-HWVDOT(3,KICK,KICK)
      CALL HWVSCA(3,2*ESUM,KICK,KICK)
      CALL HWULOB(KICK,PM,MOVED)
      CALL HWVSCA(4,FLIGHT(4)/PM(4),PHEP(1,IM),PATH)
      ISTHEP(IM)=195
      JDAHEP(1,IM)=NHEP+1
      JDAHEP(2,IM)=NHEP+1+K2-K1
      DO K=K1,K2
        NHEP=NHEP+1
        ISTHEP(NHEP)=190
        IDHEP(NHEP)=KID(K)
        CALL HWUIDT(1,IDHEP(NHEP),IDHW(NHEP),NAME)
        JMOHEP(1,NHEP)=IM
        JMOHEP(2,NHEP)=0
        JDAHEP(1,NHEP)=0
        JDAHEP(2,NHEP)=0
        CALL HWULOB(KICK,P(1,K),PRODCT)
        CALL HWULOF(MOVED,PRODCT,REST)
        CALL HWULOB(PHEP(1,IM),REST,PHEP(1,NHEP))
        CALL HWVSUM(4,VHEP(1,IM),PATH,VHEP(1,NHEP))
      ENDDO
      END
