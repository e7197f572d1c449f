<?xml version="1.0" encoding="UTF-8"?>
<!-- A quarter of a torus around the z axis, with a centre line of radius 0.15. Patches 0-3 lie from
     0.04 to 0.05 from that line, and 4-7 from 0.05 to 0.08. The parameters of each run around the
     pipe, through its wall and along the bend. -->
<xml>
 <Geometry type="TensorNurbs3" id="0">
  <Basis type="TensorNurbsBasis3">
   <Basis type="TensorBSplineBasis3">
    <Basis type="BSplineBasis" index="0"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="2"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
   </Basis>
   <weights>
    1 0.707106781186548 1 1 0.707106781186548 1
    0.707106781186548 0.5 0.707106781186548 0.707106781186548 0.5 0.707106781186548
    1 0.707106781186548 1 1 0.707106781186548 1
   </weights>
  </Basis>
  <coefs geoDim="3">
   0.19 0 0   0.19 0 0.04   0.15 0 0.04
   0.2 0 0   0.2 0 0.05   0.15 0 0.05
   0.19 0.19 0   0.19 0.19 0.04   0.15 0.15 0.04
   0.2 0.2 0   0.2 0.2 0.05   0.15 0.15 0.05
   0 0.19 0   0 0.19 0.04   0 0.15 0.04
   0 0.2 0   0 0.2 0.05   0 0.15 0.05
  </coefs>
 </Geometry>
 <Geometry type="TensorNurbs3" id="1">
  <Basis type="TensorNurbsBasis3">
   <Basis type="TensorBSplineBasis3">
    <Basis type="BSplineBasis" index="0"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="2"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
   </Basis>
   <weights>
    1 0.707106781186548 1 1 0.707106781186548 1
    0.707106781186548 0.5 0.707106781186548 0.707106781186548 0.5 0.707106781186548
    1 0.707106781186548 1 1 0.707106781186548 1
   </weights>
  </Basis>
  <coefs geoDim="3">
   0.15 0 0.04   0.11 0 0.04   0.11 0 0
   0.15 0 0.05   0.1 0 0.05   0.1 0 0
   0.15 0.15 0.04   0.11 0.11 0.04   0.11 0.11 0
   0.15 0.15 0.05   0.1 0.1 0.05   0.1 0.1 0
   0 0.15 0.04   0 0.11 0.04   0 0.11 0
   0 0.15 0.05   0 0.1 0.05   0 0.1 0
  </coefs>
 </Geometry>
 <Geometry type="TensorNurbs3" id="2">
  <Basis type="TensorNurbsBasis3">
   <Basis type="TensorBSplineBasis3">
    <Basis type="BSplineBasis" index="0"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="2"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
   </Basis>
   <weights>
    1 0.707106781186548 1 1 0.707106781186548 1
    0.707106781186548 0.5 0.707106781186548 0.707106781186548 0.5 0.707106781186548
    1 0.707106781186548 1 1 0.707106781186548 1
   </weights>
  </Basis>
  <coefs geoDim="3">
   0.11 0 0   0.11 0 -0.04   0.15 0 -0.04
   0.1 0 0   0.1 0 -0.05   0.15 0 -0.05
   0.11 0.11 0   0.11 0.11 -0.04   0.15 0.15 -0.04
   0.1 0.1 0   0.1 0.1 -0.05   0.15 0.15 -0.05
   0 0.11 0   0 0.11 -0.04   0 0.15 -0.04
   0 0.1 0   0 0.1 -0.05   0 0.15 -0.05
  </coefs>
 </Geometry>
 <Geometry type="TensorNurbs3" id="3">
  <Basis type="TensorNurbsBasis3">
   <Basis type="TensorBSplineBasis3">
    <Basis type="BSplineBasis" index="0"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="2"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
   </Basis>
   <weights>
    1 0.707106781186548 1 1 0.707106781186548 1
    0.707106781186548 0.5 0.707106781186548 0.707106781186548 0.5 0.707106781186548
    1 0.707106781186548 1 1 0.707106781186548 1
   </weights>
  </Basis>
  <coefs geoDim="3">
   0.15 0 -0.04   0.19 0 -0.04   0.19 0 0
   0.15 0 -0.05   0.2 0 -0.05   0.2 0 0
   0.15 0.15 -0.04   0.19 0.19 -0.04   0.19 0.19 0
   0.15 0.15 -0.05   0.2 0.2 -0.05   0.2 0.2 0
   0 0.15 -0.04   0 0.19 -0.04   0 0.19 0
   0 0.15 -0.05   0 0.2 -0.05   0 0.2 0
  </coefs>
 </Geometry>
 <Geometry type="TensorNurbs3" id="4">
  <Basis type="TensorNurbsBasis3">
   <Basis type="TensorBSplineBasis3">
    <Basis type="BSplineBasis" index="0"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="2"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
   </Basis>
   <weights>
    1 0.707106781186548 1 1 0.707106781186548 1
    0.707106781186548 0.5 0.707106781186548 0.707106781186548 0.5 0.707106781186548
    1 0.707106781186548 1 1 0.707106781186548 1
   </weights>
  </Basis>
  <coefs geoDim="3">
   0.2 0 0   0.2 0 0.05   0.15 0 0.05
   0.23 0 0   0.23 0 0.08   0.15 0 0.08
   0.2 0.2 0   0.2 0.2 0.05   0.15 0.15 0.05
   0.23 0.23 0   0.23 0.23 0.08   0.15 0.15 0.08
   0 0.2 0   0 0.2 0.05   0 0.15 0.05
   0 0.23 0   0 0.23 0.08   0 0.15 0.08
  </coefs>
 </Geometry>
 <Geometry type="TensorNurbs3" id="5">
  <Basis type="TensorNurbsBasis3">
   <Basis type="TensorBSplineBasis3">
    <Basis type="BSplineBasis" index="0"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="2"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
   </Basis>
   <weights>
    1 0.707106781186548 1 1 0.707106781186548 1
    0.707106781186548 0.5 0.707106781186548 0.707106781186548 0.5 0.707106781186548
    1 0.707106781186548 1 1 0.707106781186548 1
   </weights>
  </Basis>
  <coefs geoDim="3">
   0.15 0 0.05   0.1 0 0.05   0.1 0 0
   0.15 0 0.08   0.07 0 0.08   0.07 0 0
   0.15 0.15 0.05   0.1 0.1 0.05   0.1 0.1 0
   0.15 0.15 0.08   0.07 0.07 0.08   0.07 0.07 0
   0 0.15 0.05   0 0.1 0.05   0 0.1 0
   0 0.15 0.08   0 0.07 0.08   0 0.07 0
  </coefs>
 </Geometry>
 <Geometry type="TensorNurbs3" id="6">
  <Basis type="TensorNurbsBasis3">
   <Basis type="TensorBSplineBasis3">
    <Basis type="BSplineBasis" index="0"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="2"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
   </Basis>
   <weights>
    1 0.707106781186548 1 1 0.707106781186548 1
    0.707106781186548 0.5 0.707106781186548 0.707106781186548 0.5 0.707106781186548
    1 0.707106781186548 1 1 0.707106781186548 1
   </weights>
  </Basis>
  <coefs geoDim="3">
   0.1 0 0   0.1 0 -0.05   0.15 0 -0.05
   0.07 0 0   0.07 0 -0.08   0.15 0 -0.08
   0.1 0.1 0   0.1 0.1 -0.05   0.15 0.15 -0.05
   0.07 0.07 0   0.07 0.07 -0.08   0.15 0.15 -0.08
   0 0.1 0   0 0.1 -0.05   0 0.15 -0.05
   0 0.07 0   0 0.07 -0.08   0 0.15 -0.08
  </coefs>
 </Geometry>
 <Geometry type="TensorNurbs3" id="7">
  <Basis type="TensorNurbsBasis3">
   <Basis type="TensorBSplineBasis3">
    <Basis type="BSplineBasis" index="0"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    <Basis type="BSplineBasis" index="2"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
   </Basis>
   <weights>
    1 0.707106781186548 1 1 0.707106781186548 1
    0.707106781186548 0.5 0.707106781186548 0.707106781186548 0.5 0.707106781186548
    1 0.707106781186548 1 1 0.707106781186548 1
   </weights>
  </Basis>
  <coefs geoDim="3">
   0.15 0 -0.05   0.2 0 -0.05   0.2 0 0
   0.15 0 -0.08   0.23 0 -0.08   0.23 0 0
   0.15 0.15 -0.05   0.2 0.2 -0.05   0.2 0.2 0
   0.15 0.15 -0.08   0.23 0.23 -0.08   0.23 0.23 0
   0 0.15 -0.05   0 0.2 -0.05   0 0.2 0
   0 0.15 -0.08   0 0.23 -0.08   0 0.23 0
  </coefs>
 </Geometry>
 <MultiPatch parDim="3" id="8">
  <patches type="id_range">0 7</patches>
 </MultiPatch>
</xml>
