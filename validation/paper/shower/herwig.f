C     Showers a Les Houches file of decayed single tops with HERWIG 6.5,
C     and writes the particles that jets.cpp reads.
C
C       herwig IN.lhe OUT
      PROGRAM SHOWER
      INCLUDE 'HERWIG65.INC'
      CHARACTER*4096 INPATH,OUTPTH
      CHARACTER*8 STABLE(23)
      INTEGER I
C     As in the paper: neutral pions and the lightest b hadrons.
      DATA STABLE/'PI0','B+','B-','B_D0','B_DBAR0','B_S0','B_SBAR0',
     &  'B_C+','B_C-','ETA_B','UPSLON1S','LMBDA_B0','LMD_BBR0',
     &  'SIGMA_B+','SGM_BBR-','SIGMA_B-','SGM_BBR+','XI_B0','XI_BBAR0',
     &  'XI_B-','XI_B+','OMEGA_B-','OMG_BBR+'/
      CALL GET_COMMAND_ARGUMENT(1,INPATH)
      CALL GET_COMMAND_ARGUMENT(2,OUTPTH)
      OPEN(61,FILE=INPATH,STATUS='OLD',ACTION='READ')
      OPEN(62,FILE=OUTPTH,ACCESS='STREAM',ACTION='WRITE')
      IPROC=-1
      MAXEV=HUGE(MAXEV)
      CALL HWIGIN
      RMASS(6)=175D0
      RMASS(12)=RMASS(6)
C     An MC@NLO sample has its matrix-element corrections already.
      SOFTME=.FALSE.
      HARDME=.FALSE.
      ZMXISR=0D0
      LHSOFT=.FALSE.
      NOWGT=.FALSE.
      NEGWTS=.TRUE.
      MAXPR=0
      MAXER=MAXEV
      LRSUD=0
      LWSUD=0
      CALL HWUINC
      DO I=1,SIZE(STABLE)
        CALL HWUSTA(STABLE(I))
      END DO
      CALL HWEINI
C     UPEVNT stops the program after the last event.
      DO
        CALL HWUINE
        CALL HWEPRO
        CALL HWBGEN
        CALL HWDHOB
        CALL HWCFOR
        CALL HWCDEC
        CALL HWDHAD
        CALL HWDHVY
        CALL HWMEVT
        CALL HWUFNE
        IF (IERROR.EQ.0) CALL PUTEVT
      END DO
      END

      SUBROUTINE PUTEVT
      INCLUDE 'HERWIG65.INC'
      LOGICAL TOP,LEPTON,WANTED(NMXHEP)
      INTEGER I,CODE
      DO I=1,NHEP
        CODE=ABS(IDHEP(I))
        TOP=CODE.EQ.6.AND.ISTHEP(I).EQ.155
        LEPTON=CODE.GE.11.AND.CODE.LE.16
        IF (LEPTON) THEN
C         Only the products of a W have these status codes.
          WANTED(I)=ISTHEP(I).EQ.123.OR.ISTHEP(I).EQ.124
        ELSE
          WANTED(I)=TOP.OR.ISTHEP(I).EQ.1
        END IF
      END DO
C     HERWIG's weights are in nb.
      WRITE(62) 1D3*EVWGT,DBLE(COUNT(WANTED(1:NHEP)))
      DO I=1,NHEP
        IF (WANTED(I)) WRITE(62) DBLE(IDHEP(I)),PHEP(1:4,I)
      END DO
      END

C     Skips the lines up to one with this tag.
      LOGICAL FUNCTION FOUND(TAG)
      IMPLICIT NONE
      CHARACTER*(*) TAG
      CHARACTER*80 LINE
      INTEGER STATUS
      DO
        READ(61,'(A)',IOSTAT=STATUS) LINE
        FOUND=STATUS.EQ.0
        IF (.NOT.FOUND.OR.INDEX(ADJUSTL(LINE),TAG).EQ.1) RETURN
      END DO
      END

      SUBROUTINE UPINIT
      IMPLICIT NONE
      INTEGER IDBMUP,PDFGUP,PDFSUP,IDWTUP,NPRUP,LPRUP,I
      DOUBLE PRECISION EBMUP,XSECUP,XERRUP,XMAXUP
      COMMON/HEPRUP/IDBMUP(2),EBMUP(2),PDFGUP(2),PDFSUP(2),IDWTUP,
     &  NPRUP,XSECUP(100),XERRUP(100),XMAXUP(100),LPRUP(100)
      LOGICAL FOUND
      IF (.NOT.FOUND('<init>')) ERROR STOP 'there is no <init> block'
      READ(61,*) IDBMUP,EBMUP,PDFGUP,PDFSUP,IDWTUP,NPRUP
      DO I=1,NPRUP
        READ(61,*) XSECUP(I),XERRUP(I),XMAXUP(I),LPRUP(I)
      END DO
C     The shower takes HERWIG's built-in parton densities.
      PDFGUP=-1
      PDFSUP=-1
      END

      SUBROUTINE UPEVNT
      IMPLICIT NONE
      INTEGER NUP,IDPRUP,IDUP,ISTUP,MOTHUP,ICOLUP,I
      DOUBLE PRECISION XWGTUP,SCALUP,AQEDUP,AQCDUP,PUP,VTIMUP,SPINUP
      COMMON/HEPEUP/NUP,IDPRUP,XWGTUP,SCALUP,AQEDUP,AQCDUP,IDUP(500),
     &  ISTUP(500),MOTHUP(2,500),ICOLUP(2,500),PUP(5,500),VTIMUP(500),
     &  SPINUP(500)
      LOGICAL FOUND
      IF (.NOT.FOUND('<event')) STOP
      READ(61,*) NUP,IDPRUP,XWGTUP,SCALUP,AQEDUP,AQCDUP
      DO I=1,NUP
        READ(61,*) IDUP(I),ISTUP(I),MOTHUP(:,I),ICOLUP(:,I),PUP(:,I),
     &    VTIMUP(I),SPINUP(I)
      END DO
      END

C     HERWIG calls this when it gives up.
      SUBROUTINE HWAEND
      ERROR STOP 'HERWIG gave up'
      END

C     It refers to PDFLIB, which the built-in densities do not need.
      SUBROUTINE PDFSET
      ERROR STOP 'PDFLIB is not linked'
      END

      SUBROUTINE STRUCTM
      CALL PDFSET
      END
