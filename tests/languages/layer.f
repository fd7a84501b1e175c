C     THE FORTRAN 77 ROUTINES FOR DRAWINGS, AND SHARED CONTEXTS.
      PROGRAM LAYER
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      DIMENSION LIST(2), KIND(2), NUMBER(2), IGEO(3)
      CHARACTER*8 NAMES(2), ENTITY(2), LAYERS(2)
      CHARACTER*80 TEXT(2)
      DATA NAMES /'1,2', '3'/
      OPEN (10, FILE='layer_f.dxf')
      WRITE (10, '(A)') '0', 'SECTION', '2', 'ENTITIES',
     &  '0', 'CIRCLE', '8', '1', '10', '0', '20', '0', '40', '3',
     &  '0', 'CIRCLE', '8', '1,2', '10', '0', '20', '0', '40', '2',
     &  '0', 'CIRCLE', '8', '3', '10', '0', '20', '0', '40', '1',
     &  '0', 'HATCH', '8', '3', '0', 'HATCH', '8', '3',
     &  '0', 'ENDSEC', '0', 'EOF'
      CLOSE (10)
      CALL IGSKET(ISK, INFO)
      CALL IGDXFN(ISK, 'layer_f.dxf', 2, NAMES, INFO)
      CALL IGNOTE(ISK, 2, KIND, ENTITY, LAYERS, NUMBER, TEXT, N, INFO)
      IF (INFO .NE. 0 .OR. N .NE. 1) STOP 1
      IF (KIND(1) .NE. 2 .OR. NUMBER(1) .NE. 2) STOP 2
      IF (ENTITY(1) .NE. 'HATCH' .OR. LAYERS(1) .NE. '3') STOP 3
      IF (INDEX(TEXT(1), 'filled') .EQ. 0) STOP 4
      CALL IGNOTE(ISK, 0, KIND, ENTITY, LAYERS, NUMBER, TEXT, N, INFO)
      IF (INFO .NE. 1 .OR. N .NE. 1) STOP 5

C     NEITHER A FAILURE NOR FREEING A GEOMETRY TAKES THE OTHERS' CONTEXT
      CALL IGGEOM(ISK, 0D0, 2, IGEO(1), INFO)
      CALL IGGEOM(ISK, 0D0, 2, IGEO(2), INFO)
      CALL IGGEOM(0, 0D0, 2, IGEO(3), INFO)
      IF (INFO .NE. 1) STOP 6
      CALL IGFREE(IGEO(1))
      CALL IGGEOM(ISK, 0D0, 2, IGEO(3), INFO)
      CALL IGLAYN(IGEO(3), 2, NAMES, 2, LIST, N, INFO)
      IF (INFO .NE. 0 .OR. N .NE. 2 .OR. LIST(2) .NE. 2) STOP 7
      CALL IGLAYR(IGEO(2), '1,2', 2, LIST, N, INFO)
      IF (INFO .NE. 0 .OR. N .NE. 1 .OR. LIST(1) .NE. 1) STOP 8
      CALL IGFREE(IGEO(2))
      CALL IGFREE(IGEO(3))
      CALL IGFREE(ISK)
      END
