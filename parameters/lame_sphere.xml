<?xml version="1.0" encoding="UTF-8"?>
<!-- An eighth of the shell between the radii 1 and 2. The parameters run around the z axis, up to
     the pole, where a face collapses to a line, and outwards. -->
<xml>
 <Geometry type="TensorNurbs3" id="0">
  <Basis type="TensorNurbsBasis3">
   <Basis type="TensorBSplineBasis3">
    <Basis type="BSplineBasis" index="0"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="1"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="2"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
   </Basis>
   <weights>
    1 0.7071067811865476 1
    0.7071067811865476 0.5 0.7071067811865476
    1 0.7071067811865476 1
    1 0.7071067811865476 1
    0.7071067811865476 0.5 0.7071067811865476
    1 0.7071067811865476 1
   </weights>
  </Basis>
  <coefs geoDim="3">
   1 0 0   1 1 0   0 1 0
   1 0 1   1 1 1   0 1 1
   0 0 1   0 0 1   0 0 1
   2 0 0   2 2 0   0 2 0
   2 0 2   2 2 2   0 2 2
   0 0 2   0 0 2   0 0 2
  </coefs>
 </Geometry>
</xml>
