C     The user's part of MC@NLO's driver: an analysis of top pairs that
C     decay to e+ and mu-. It knows nothing of spindecay.

      SUBROUTINE HWABEG
      DOUBLE PRECISION W,WX,WW,WWX,WWXX
      COMMON /SUMS/ W,WX,WW,WWX,WWXX
      W=0
      WX=0
      WW=0
      WWX=0
      WWXX=0
      END

C     Sums the cosine of the angle between the leptons, each in its top's
C     rest frame as it is reached from the pair's.
      SUBROUTINE HWANAL
      INCLUDE 'HERWIG65.INC'
      DOUBLE PRECISION W,WX,WW,WWX,WWXX
      COMMON /SUMS/ W,WX,WW,WWX,WWXX
      DOUBLE PRECISION PAIR(5),TOP(5),LEPTON(5),P(5,2),X,HWVDOT
      INTEGER ITOP(2),ILEP(2),K
      IF (IERROR.NE.0) RETURN
      CALL FIND_LEPTON(-11,ILEP(1),ITOP(1))
      CALL FIND_LEPTON(13,ILEP(2),ITOP(2))
      CALL HWVSUM(4,PHEP(1,ITOP(1)),PHEP(1,ITOP(2)),PAIR)
      CALL HWUMAS(PAIR)
      DO K=1,2
        CALL HWULOF(PAIR,PHEP(1,ITOP(K)),TOP)
        CALL HWULOF(PAIR,PHEP(1,ILEP(K)),LEPTON)
        CALL HWULOF(TOP,LEPTON,P(1,K))
      ENDDO
      X=HWVDOT(3,P(1,1),P(1,2))
     &  /SQRT(HWVDOT(3,P(1,1),P(1,1))*HWVDOT(3,P(1,2),P(1,2)))
      W=W+EVWGT
      WX=WX+EVWGT*X
      WW=WW+EVWGT**2
      WWX=WWX+EVWGT**2*X
      WWXX=WWXX+(EVWGT*X)**2
      END

C     The final copy of the lepton with this code that a W gave, and the
C     top from which that came.
      SUBROUTINE FIND_LEPTON(ID,ILEP,ITOP)
      INCLUDE 'HERWIG65.INC'
      INTEGER ID,ILEP,ITOP
      DO ILEP=1,NHEP
        IF (IDHEP(ILEP).NE.ID) CYCLE
        IF (ABS(IDHEP(JMOHEP(1,ILEP))).EQ.24) EXIT
      ENDDO
      IF (ILEP.GT.NHEP) STOP 'an event lacks a lepton'
      ITOP=ILEP
      DO WHILE (ABS(IDHEP(ITOP)).NE.6)
        ITOP=JMOHEP(1,ITOP)
      ENDDO
      DO WHILE (ISTHEP(ILEP).NE.1)
        ILEP=JDAHEP(1,ILEP)
      ENDDO
      END

C     Prints the mean cosine and its error, HERWIG's cross section and
C     that of the events which reached hadron level, both in pb.
      SUBROUTINE HWAEND
      INCLUDE 'HERWIG65.INC'
      DOUBLE PRECISION W,WX,WW,WWX,WWXX,X
      COMMON /SUMS/ W,WX,WW,WWX,WWXX
      X=WX/W
      WRITE (*,'(A,4ES16.7)') 'RESULT',X,
     &  SQRT(WWXX-2*X*WWX+X*X*WW)/W,1D3*AVWGT,1D3*W/MAXEV
      END

      SUBROUTINE RCLOS
      END

C     The run takes HERWIG's own parton densities, and no library's.
      SUBROUTINE PDFSET
      ENTRY STRUCTM
      ENTRY SETLHACBLK
      ENTRY GETLAMLHA
      STOP 'no PDF library is linked'
      END
