<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"
      xmlns:spatial="http://www.sbml.org/sbml/level3/version1/spatial/version1" spatial:required="true">
  <model id="dense" name="Diffusion in a dense lattice"
         substanceUnits="item" extentUnits="item" timeUnits="second" volumeUnits="um3" areaUnits="um2" lengthUnits="um">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        One species fills 30% of the voxels, and the default time is 100 steps. The scaling workload of
        Miyauchi, Iwamoto, Arjunan and Takahashi, "pSpatiocyte: A Parallel Stochastic Method for Particle
        Reaction-Diffusion Systems".
      </p>
    </notes>
    <annotation>
      <settings xmlns="urn:hexcyte:settings:1" time="0.000666667s" size="160x160x160" radius="10nm"/>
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
      <unitDefinition id="um2_per_s">
        <listOfUnits>
          <unit kind="metre" exponent="2" scale="-6" multiplier="1"/>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
    </listOfUnitDefinitions>
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="23.1704750059" constant="true">
        <spatial:compartmentMapping spatial:id="cell_mapping" spatial:domainType="inside" spatial:unitSize="1"/>
      </compartment>
    </listOfCompartments>
    <listOfSpecies>
      <species id="A" compartment="cell" initialAmount="1228800" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="D_A" value="10" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="A" spatial:type="isotropic"/>
      </parameter>
    </listOfParameters>
    <spatial:geometry spatial:id="geometry" spatial:coordinateSystem="cartesian">
      <spatial:listOfCoordinateComponents>
        <spatial:coordinateComponent spatial:id="x" spatial:type="cartesianX" spatial:unit="um">
          <spatial:boundaryMin spatial:id="x_min" spatial:value="0"/>
          <spatial:boundaryMax spatial:id="x_max" spatial:value="3.2"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="y" spatial:type="cartesianY" spatial:unit="um">
          <spatial:boundaryMin spatial:id="y_min" spatial:value="0"/>
          <spatial:boundaryMax spatial:id="y_max" spatial:value="2.77128129211"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="z" spatial:type="cartesianZ" spatial:unit="um">
          <spatial:boundaryMin spatial:id="z_min" spatial:value="0"/>
          <spatial:boundaryMax spatial:id="z_max" spatial:value="2.61278905897"/>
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
