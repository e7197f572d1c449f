<?xml version="1.0" encoding="UTF-8"?>
<!-- The cube (-1, 1)^3 without the octant where x, y and z are positive, as seven unit cubes. -->
<xml>
 <Geometry type="TensorBSpline3" id="0">
  <Basis type="TensorBSplineBasis3">
   <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="2"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
  </Basis>
  <coefs geoDim="3">
   -1 0 -1   0 0 -1   -1 1 -1   0 1 -1
   -1 0 0   0 0 0   -1 1 0   0 1 0
  </coefs>
 </Geometry>
 <Geometry type="TensorBSpline3" id="1">
  <Basis type="TensorBSplineBasis3">
   <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="2"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
  </Basis>
  <coefs geoDim="3">
   0 0 -1   1 0 -1   0 1 -1   1 1 -1
   0 0 0   1 0 0   0 1 0   1 1 0
  </coefs>
 </Geometry>
 <Geometry type="TensorBSpline3" id="2">
  <Basis type="TensorBSplineBasis3">
   <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="2"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
  </Basis>
  <coefs geoDim="3">
   -1 -1 -1   0 -1 -1   -1 0 -1   0 0 -1
   -1 -1 0   0 -1 0   -1 0 0   0 0 0
  </coefs>
 </Geometry>
 <Geometry type="TensorBSpline3" id="3">
  <Basis type="TensorBSplineBasis3">
   <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="2"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
  </Basis>
  <coefs geoDim="3">
   0 -1 -1   1 -1 -1   0 0 -1   1 0 -1
   0 -1 0   1 -1 0   0 0 0   1 0 0
  </coefs>
 </Geometry>
 <Geometry type="TensorBSpline3" id="4">
  <Basis type="TensorBSplineBasis3">
   <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="2"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
  </Basis>
  <coefs geoDim="3">
   -1 0 0   0 0 0   -1 1 0   0 1 0
   -1 0 1   0 0 1   -1 1 1   0 1 1
  </coefs>
 </Geometry>
 <Geometry type="TensorBSpline3" id="5">
  <Basis type="TensorBSplineBasis3">
   <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="2"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
  </Basis>
  <coefs geoDim="3">
   -1 -1 0   0 -1 0   -1 0 0   0 0 0
   -1 -1 1   0 -1 1   -1 0 1   0 0 1
  </coefs>
 </Geometry>
 <Geometry type="TensorBSpline3" id="6">
  <Basis type="TensorBSplineBasis3">
   <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="2"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
  </Basis>
  <coefs geoDim="3">
   0 -1 0   1 -1 0   0 0 0   1 0 0
   0 -1 1   1 -1 1   0 0 1   1 0 1
  </coefs>
 </Geometry>
 <MultiPatch parDim="3" id="7">
  <patches type="id_range">0 6</patches>
 </MultiPatch>
</xml>
