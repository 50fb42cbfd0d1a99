C     A HERWIG driver that takes spindecay by either route, or not at all.

C     Starts a run of protons at 14 TeV. With LEPTON = 1, HERWIG's own
C     tops and W pairs decay to an electron and a muon. With LEPTON = 2,
C     its W pairs decay to taus.
      SUBROUTINE START_HERWIG(IPRC,LEPTON)
      INCLUDE 'HERWIG65.INC'
      INTEGER IPRC,LEPTON
      PART1='P'
      PART2='P'
      PBEAM1=7D3
      PBEAM2=7D3
      IPROC=IPRC
      MAXEV=1000000
      CALL HWIGIN
      MAXER=MAXEV
      MAXPR=0
      IPRINT=0
      LRSUD=0
      LWSUD=0
C     The underlying event only costs time here.
      PRSOF=ZERO
      IF (IPRC.LT.0) THEN
        RMASS(6)=175D0
        RMASS(12)=175D0
      ENDIF
      IF (LEPTON.EQ.1) THEN
        MODBOS(1)=3
        MODBOS(2)=2
      ELSEIF (LEPTON.EQ.2) THEN
        MODBOS(1)=4
        MODBOS(2)=4
      ENDIF
      CALL HWUINC
      IF (LEPTON.EQ.1) THEN
        CALL HWMODK(6,ONE,-1,12,-11,5,0,0)
        CALL HWMODK(-6,ONE,-1,-14,13,-5,0,0)
      ENDIF
      CALL HWEINI
      END

C     Makes an event, with the layer if LAYER = 1. With LAYER = 2 the
C     taus of the finished event are decayed. LOST is HERWIG's error
C     code, and WEIGHT the event's.
      SUBROUTINE NEXT_EVENT(LAYER,LOST,WEIGHT)
      INCLUDE 'HERWIG65.INC'
      INTEGER LAYER,LOST,ISPD,I,NOLD
      DOUBLE PRECISION WEIGHT,FACTOR
      CHARACTER*400 TEXT
      CHARACTER*8 NAME
      ISPD=0
      RSTAB(125)=LAYER.EQ.2
      RSTAB(131)=LAYER.EQ.2
      CALL HWUINE
      CALL HWEPRO
      IF (LAYER.EQ.1) THEN
        CALL SPINDECAY_HWBGEN(ISPD)
      ELSE
        CALL HWBGEN
      ENDIF
      CALL HWDHOB
      CALL HWCFOR
      CALL HWCDEC
      CALL HWDHAD
      CALL HWDHVY
      CALL HWMEVT
      CALL HWUFNE
      IF (LAYER.EQ.2.AND.IERROR.EQ.0) THEN
        NOLD=NHEP
        CALL SPINDECAY_HEPEVT(NMXHEP,8,EVWGT,FACTOR,ISPD)
        DO I=NOLD+1,NHEP
          CALL HWUIDT(1,IDHEP(I),IDHW(I),NAME)
        ENDDO
      ENDIF
      IF (ISPD.NE.0) THEN
        CALL SPINDECAY_MESSAGE(TEXT)
        WRITE (*,*) TEXT
        STOP 1
      ENDIF
      LOST=IERROR
      WEIGHT=EVWGT
      END

C     The charge of the final particles. HERWIG keeps it in thirds for
C     partons only.
      INTEGER FUNCTION FINAL_CHARGE()
      INCLUDE 'HERWIG65.INC'
      INTEGER I
      FINAL_CHARGE=0
      DO I=1,NHEP
        IF (ISTHEP(I).EQ.1) FINAL_CHARGE=FINAL_CHARGE+ICHRG(IDHW(I))
      ENDDO
      END

      SUBROUTINE START_SPINDECAY(CARD)
      CHARACTER*(*) CARD
      INTEGER ISPD
      CALL SPINDECAY_INIT(CARD,ISPD)
      IF (ISPD.NE.0) STOP 1
      END

      SUBROUTINE UPEVNT
      INTEGER IROUTE
      COMMON /ROUTE/ IROUTE
      CALL READ_HEPEUP
      IF (IROUTE.EQ.1) THEN
        CALL SPINDECAY_UPEVNT
      ENDIF
      END
