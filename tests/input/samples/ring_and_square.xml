<?xml version="1.0" encoding="UTF-8"?>
<!-- A quarter of the ring between the radii 1 and 2, on a unit square. Area: 3π/4 + 1. -->
<xml>
  <Geometry type="TensorNurbs2" id="7">
    <Basis type="TensorNurbsBasis2">
      <Basis type="TensorBSplineBasis2">
        <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
        <Basis type="BSplineBasis" index="1"><KnotVector degree="2">2 2 2 5 5 5</KnotVector></Basis>
      </Basis>
      <weights>1 1 0.7071067811865476 0.7071067811865476 1 1</weights>
    </Basis>
    <coefs geoDim="2">
      1 0  2 0
      1 1  2 2
      0 1  0 2
    </coefs>
  </Geometry>
  <Geometry type="TensorBSpline2" id="8">
    <Basis type="TensorBSplineBasis2">
      <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1/3 1 1</KnotVector></Basis>
      <Basis type="BSplineBasis" index="1">
        <KnotVector degree="1" format="B64Float32">AAAAAAAAAAAAAIA/AACAPw==</KnotVector>
      </Basis>
    </Basis>
    <coefs geoDim="3">
      1 -1 5  4/3 -1 5  2 -1 5
      1  0 5  4/3  0 5  2  0 5
    </coefs>
  </Geometry>
  <MultiPatch parDim="2" id="0">
    <patches type="id_range">7 8</patches>
    <boundary name="bore">7 1 8 1</boundary>
    <boundary name="foot">8 3</boundary>
  </MultiPatch>
</xml>
