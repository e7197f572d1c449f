<?xml version="1.0" encoding="UTF-8"?>
<!-- The ring 1 < r < 2 as one patch that is joined to itself along the positive x axis. -->
<xml>
  <Geometry type="TensorNurbs2" id="0">
    <Basis type="TensorNurbsBasis2">
      <Basis type="TensorBSplineBasis2">
        <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
        <Basis type="BSplineBasis" index="1">
          <KnotVector degree="2">0 0 0 0.25 0.25 0.5 0.5 0.75 0.75 1 1 1</KnotVector>
        </Basis>
      </Basis>
      <weights>
        1 1  0.7071067811865476 0.7071067811865476
        1 1  0.7071067811865476 0.7071067811865476
        1 1  0.7071067811865476 0.7071067811865476
        1 1  0.7071067811865476 0.7071067811865476
        1 1
      </weights>
    </Basis>
    <coefs geoDim="2">
       1  0   2  0    1  1   2  2
       0  1   0  2   -1  1  -2  2
      -1  0  -2  0   -1 -1  -2 -2
       0 -1   0 -2    1 -1   2 -2
       1  0   2  0
    </coefs>
  </Geometry>
</xml>
