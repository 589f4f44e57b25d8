<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"
      xmlns:spatial="http://www.sbml.org/sbml/level3/version1/spatial/version1" spatial:required="true">
  <model id="reversible" name="Reversible binding"
         substanceUnits="item" extentUnits="item" timeUnits="second" volumeUnits="um3" areaUnits="um2" lengthUnits="um">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        B and C bind to A, with kf = 0.027 /nM/s, and A splits again. After Miyauchi, Iwamoto, Arjunan and
        Takahashi, "pSpatiocyte: A Parallel Stochastic Method for Particle Reaction-Diffusion Systems". Its
        text gives no B at the start, with which nothing could react; here B equals C.
      </p>
    </notes>
    <annotation>
      <settings xmlns="urn:hexcyte:settings:1" time="2s" size="1000x960x1100" radius="5nm"/>
    </annotation>
    <listOfUnitDefinitions>
      <unitDefinition id="um">
        <listOfUnits>
          <unit kind="metre" exponent="1" scale="-6" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="um2">
        <listOfUnits>
          <unit kind="metre" exponent="2" scale="-6" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="um3">
        <listOfUnits>
          <unit kind="metre" exponent="3" scale="-6" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="per_s">
        <listOfUnits>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="um2_per_s">
        <listOfUnits>
          <unit kind="metre" exponent="2" scale="-6" multiplier="1"/>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
      <unitDefinition id="um3_per_s">
        <listOfUnits>
          <unit kind="metre" exponent="3" scale="-6" multiplier="1"/>
          <unit kind="item" exponent="-1" scale="0" multiplier="1"/>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
    </listOfUnitDefinitions>
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="746.704760933" constant="true">
        <spatial:compartmentMapping spatial:id="cell_mapping" spatial:domainType="inside" spatial:unitSize="1"/>
      </compartment>
    </listOfCompartments>
    <listOfSpecies>
      <species id="A" compartment="cell" initialAmount="0" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="B" compartment="cell" initialAmount="64000" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="C" compartment="cell" initialAmount="64000" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="kf" value="0.0448345548137" units="um3_per_s" constant="true"/>
      <parameter id="kb" value="1.35" units="per_s" constant="true"/>
      <parameter id="D_A" value="10" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="A" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_B" value="10" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="B" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_C" value="10" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="C" spatial:type="isotropic"/>
      </parameter>
    </listOfParameters>
    <listOfReactions>
      <reaction id="bind" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="B" stoichiometry="1" constant="true"/>
          <speciesReference species="C" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>kf</ci><ci>B</ci><ci>C</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="split" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="A" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="B" stoichiometry="1" constant="true"/>
          <speciesReference species="C" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>kb</ci><ci>A</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
    <spatial:geometry spatial:id="geometry" spatial:coordinateSystem="cartesian">
      <spatial:listOfCoordinateComponents>
        <spatial:coordinateComponent spatial:id="x" spatial:type="cartesianX" spatial:unit="um">
          <spatial:boundaryMin spatial:id="x_min" spatial:value="0"/>
          <spatial:boundaryMax spatial:id="x_max" spatial:value="10"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="y" spatial:type="cartesianY" spatial:unit="um">
          <spatial:boundaryMin spatial:id="y_min" spatial:value="0"/>
          <spatial:boundaryMax spatial:id="y_max" spatial:value="8.31384387633"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="z" spatial:type="cartesianZ" spatial:unit="um">
          <spatial:boundaryMin spatial:id="z_min" spatial:value="0"/>
          <spatial:boundaryMax spatial:id="z_max" spatial:value="8.9814623902"/>
        </spatial:coordinateComponent>
      </spatial:listOfCoordinateComponents>
      <spatial:listOfDomainTypes>
        <spatial:domainType spatial:id="inside" spatial:spatialDimensions="3"/>
      </spatial:listOfDomainTypes>
      <spatial:listOfDomains>
        <spatial:domain spatial:id="box" spatial:domainType="inside"/>
      </spatial:listOfDomains>
      <spatial:listOfGeometryDefinitions>
        <spatial:analyticGeometry spatial:id="shapes" spatial:isActive="true">
          <spatial:listOfAnalyticVolumes>
            <spatial:analyticVolume spatial:id="everywhere" spatial:domainType="inside"
                spatial:functionType="layered" spatial:ordinal="0">
              <math xmlns="http://www.w3.org/1998/Math/MathML"><true/></math>
            </spatial:analyticVolume>
          </spatial:listOfAnalyticVolumes>
        </spatial:analyticGeometry>
      </spatial:listOfGeometryDefinitions>
    </spatial:geometry>
  </model>
</sbml>
