C     Stands in for a shower: it knows UPINIT and UPEVNT, and nothing
C     of spindecay. It expects dileptonic top pairs.
      PROGRAM SHOWER
      IMPLICIT NONE
      INCLUDE 'les_houches.inc'
      DOUBLE PRECISION XSEC
      INTEGER IPASS
      DO 20 IPASS=1,10
        CALL UPINIT
        XSEC=XSECUP(1)
   10   CALL UPEVNT
        IF (NUP.EQ.0) GOTO 20
        CALL CHKEVT
        IF (ABS(81*ABS(XWGTUP)/XMAXUP(1)-1).GT.1D-2) STOP 2
        IF (ABS(81*XSECUP(1)/XSEC-1).GT.1D-2) STOP 3
        GOTO 10
   20 CONTINUE
      CALL CHKRUN
      END
