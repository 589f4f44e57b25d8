<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"
      xmlns:spatial="http://www.sbml.org/sbml/level3/version1/spatial/version1" spatial:required="true">
  <model id="enzyme" name="Michaelis-Menten enzyme"
         substanceUnits="item" extentUnits="item" timeUnits="second" volumeUnits="um3" areaUnits="um2" lengthUnits="um">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        E binds S, and the complex lets go of it or turns it into P. 9,090 E and 90,910 S in 909 um^3.
      </p>
    </notes>
    <annotation>
      <settings xmlns="urn:hexcyte:settings:1" time="2s" size="64x64x64" radius="84.947nm"/>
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
      <compartment id="cell" spatialDimensions="3" size="908.989881218" constant="true">
        <spatial:compartmentMapping spatial:id="cell_mapping" spatial:domainType="inside" spatial:unitSize="1"/>
      </compartment>
    </listOfCompartments>
    <listOfSpecies>
      <species id="E" compartment="cell" initialAmount="9090" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="S" compartment="cell" initialAmount="90910" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="ES" compartment="cell" initialAmount="0" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="P" compartment="cell" initialAmount="0" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k1" value="0.01" units="um3_per_s" constant="true"/>
      <parameter id="k2" value="1" units="per_s" constant="true"/>
      <parameter id="k3" value="1" units="per_s" constant="true"/>
      <parameter id="D_E" value="10" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="E" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_S" value="10" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="S" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_ES" value="10" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="ES" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_P" value="10" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="P" spatial:type="isotropic"/>
      </parameter>
    </listOfParameters>
    <listOfReactions>
      <reaction id="bind" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="E" stoichiometry="1" constant="true"/>
          <speciesReference species="S" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ES" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k1</ci><ci>E</ci><ci>S</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="unbind" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="ES" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E" stoichiometry="1" constant="true"/>
          <speciesReference species="S" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k2</ci><ci>ES</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="convert" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="ES" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="E" stoichiometry="1" constant="true"/>
          <speciesReference species="P" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k3</ci><ci>ES</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
    <spatial:geometry spatial:id="geometry" spatial:coordinateSystem="cartesian">
      <spatial:listOfCoordinateComponents>
        <spatial:coordinateComponent spatial:id="x" spatial:type="cartesianX" spatial:unit="um">
          <spatial:boundaryMin spatial:id="x_min" spatial:value="0"/>
          <spatial:boundaryMax spatial:id="x_max" spatial:value="10.873216"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="y" spatial:type="cartesianY" spatial:unit="um">
          <spatial:boundaryMin spatial:id="y_min" spatial:value="0"/>
          <spatial:boundaryMax spatial:id="y_max" spatial:value="9.41648127684"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="z" spatial:type="cartesianZ" spatial:unit="um">
          <spatial:boundaryMin spatial:id="z_min" spatial:value="0"/>
          <spatial:boundaryMax spatial:id="z_max" spatial:value="8.87794368769"/>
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
