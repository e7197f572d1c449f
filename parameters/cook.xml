<?xml version="1.0" encoding="UTF-8"?>
<!-- Cook's tapered panel. -->
<xml>
 <Geometry type="TensorBSpline2" id="0">
  <Basis type="TensorBSplineBasis2">
   <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
  </Basis>
  <coefs geoDim="2">
   0 0   48 44
   0 44   48 60
  </coefs>
 </Geometry>
</xml>
