C     A driver that knows nothing of spindecay.
      SUBROUTINE UPEVNT
      CALL RDEVNT
      END
