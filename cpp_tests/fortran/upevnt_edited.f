C     A driver with the one added line.
      SUBROUTINE UPEVNT
      CALL RDEVNT
      CALL SPINDECAY_UPEVNT
      END
