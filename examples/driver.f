C     A Les Houches driver whose UPEVNT ends with the one added line.
C     SPINDECAY_CARD may name a card, in place of SPINDECAY_INIT.
C     Build: gfortran -o driver driver.f $(pkg-config --libs spindecay-fortran)
      PROGRAM DRIVER
      IMPLICIT NONE
      INTEGER ISTAT
      CALL SPINDECAY_INIT('set mass_t 175; decay t > w+ b, w+ > e+ ve;'
     &  //'decay t~ > w- b~, w- > j j',ISTAT)
      IF (ISTAT.NE.0) STOP 1
      CALL UPEVNT
      CALL SPINDECAY_WRITE_SUMMARY(6,ISTAT)
      END

C     Makes one g g -> t t~ event.
      SUBROUTINE UPEVNT
      IMPLICIT NONE
      INTEGER MAXNUP,NUP,IDPRUP,IDUP,ISTUP,MOTHUP,ICOLUP,I,J,ID(4)
      PARAMETER (MAXNUP=500)
      DOUBLE PRECISION XWGTUP,SCALUP,AQEDUP,AQCDUP,PUP,VTIMUP,SPINUP
      COMMON/HEPEUP/NUP,IDPRUP,XWGTUP,SCALUP,AQEDUP,AQCDUP,IDUP(MAXNUP),
     &  ISTUP(MAXNUP),MOTHUP(2,MAXNUP),ICOLUP(2,MAXNUP),PUP(5,MAXNUP),
     &  VTIMUP(MAXNUP),SPINUP(MAXNUP)
      INTEGER P(5,4),ICOL(2,4)
      DATA ID/21,21,6,-6/,ICOL/501,502,502,503,501,0,0,503/
      DATA P/0,0,185,185,0, 0,0,-185,185,0,
     &  36,0,48,185,175, -36,0,-48,185,175/
      NUP=4
      XWGTUP=1
      DO 30 I=1,NUP
        IDUP(I)=ID(I)
        ISTUP(I)=ISIGN(1,I-3)
        SPINUP(I)=9
        DO 10 J=1,2
          MOTHUP(J,I)=J*(I/3)
          ICOLUP(J,I)=ICOL(J,I)
   10   CONTINUE
        DO 20 J=1,5
          PUP(J,I)=P(J,I)
   20   CONTINUE
   30 CONTINUE

      CALL SPINDECAY_UPEVNT

      WRITE(*,'(I3,A,G12.5)') NUP,' rows, weight',XWGTUP
      END
