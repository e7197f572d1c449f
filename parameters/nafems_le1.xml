<?xml version="1.0" encoding="UTF-8"?>
<!-- A quarter of the ring between the ellipses with the half axes (2, 1) and (3.25, 2.75). -->
<xml>
 <Geometry type="TensorNurbs2" id="0">
  <Basis type="TensorNurbsBasis2">
   <Basis type="TensorBSplineBasis2">
    <Basis type="BSplineBasis" index="0"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   </Basis>
   <weights>
    1 0.7071067811865476 1
    1 0.7071067811865476 1
   </weights>
  </Basis>
  <coefs geoDim="2">
   2 0   2 1   0 1
   3.25 0   3.25 2.75   0 2.75
  </coefs>
 </Geometry>
</xml>
