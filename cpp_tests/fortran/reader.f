C     Fills the Les Houches blocks from quickstart.lhe.
      SUBROUTINE UPINIT
      IMPLICIT NONE
      INCLUDE 'les_houches.inc'
      CHARACTER*20 LINE
      OPEN(61,FILE='quickstart.lhe',STATUS='OLD',ACTION='READ')
      REWIND(61)
   10 READ(61,'(A)') LINE
      IF (LINE.NE.'<init>') GOTO 10
      READ(61,*) IDBMUP,EBMUP,PDFGUP,PDFSUP,IDWTUP,NPRUP
      READ(61,*) XSECUP(1),XERRUP(1),XMAXUP(1),LPRUP(1)
      END

C     NUP is 0 at the end of the file.
      SUBROUTINE RDEVNT
      IMPLICIT NONE
      INCLUDE 'les_houches.inc'
      CHARACTER*20 LINE
      INTEGER I,J
      NUP=0
   10 READ(61,'(A)',END=30) LINE
      IF (LINE.NE.'<event>') GOTO 10
      READ(61,*) NUP,IDPRUP,XWGTUP,SCALUP,AQEDUP,AQCDUP
      DO 20 I=1,NUP
        READ(61,*) IDUP(I),ISTUP(I),(MOTHUP(J,I),J=1,2),
     &    (ICOLUP(J,I),J=1,2),(PUP(J,I),J=1,5),VTIMUP(I),SPINUP(I)
   20 CONTINUE
   30 RETURN
      END
