<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core"
      xmlns:spatial="http://www.sbml.org/sbml/level3/version1/spatial/version1" level="3" version="2"
      spatial:required="true">
  <model id="gradient" name="A kinase-phosphatase gradient" substanceUnits="item" extentUnits="item"
         timeUnits="second" volumeUnits="um3" areaUnits="um2" lengthUnits="um">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        A kinase on the membrane of a spherical cell phosphorylates a substrate, and a phosphatase in the
        cytosol undoes that. At steady state the phosphorylated form falls towards the centre as sinh(r/l)/r,
        with l = sqrt(D / (k_phosphatase Phosphatase)) = 0.5 micrometres. The constants are illustrative.
      </p>
    </notes>
    <annotation>
      <settings xmlns="urn:hexcyte:settings:1" time="1s" radius="20nm"/>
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
      <unitDefinition id="um3_per_s">
        <listOfUnits>
          <unit kind="metre" exponent="3" scale="-6" multiplier="1"/>
          <unit kind="item" exponent="-1" scale="0" multiplier="1"/>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
    </listOfUnitDefinitions>
    <listOfCompartments>
      <compartment id="medium" spatialDimensions="3" constant="true">
        <spatial:compartmentMapping spatial:id="medium_mapping" spatial:domainType="medium_type" spatial:unitSize="1"/>
      </compartment>
      <compartment id="cytosol" spatialDimensions="3" constant="true">
        <spatial:compartmentMapping spatial:id="cytosol_mapping" spatial:domainType="cytosol_type"
                                    spatial:unitSize="1"/>
      </compartment>
      <compartment id="plasma_membrane" spatialDimensions="2" constant="true">
        <spatial:compartmentMapping spatial:id="plasma_membrane_mapping" spatial:domainType="plasma_membrane_type"
                                    spatial:unitSize="1"/>
      </compartment>
    </listOfCompartments>
    <listOfSpecies>
      <species id="Kinase" compartment="plasma_membrane" initialConcentration="50" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="Phosphatase" compartment="cytosol" initialConcentration="100" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="Substrate" compartment="cytosol" initialConcentration="200" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="pSubstrate" compartment="cytosol" initialConcentration="0" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k_kinase" value="0.04" units="um3_per_s" constant="true"/>
      <parameter id="k_phosphatase" value="0.08" units="um3_per_s" constant="true"/>
      <parameter id="D_Kinase" value="0.05" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="Kinase" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_Phosphatase" value="2" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="Phosphatase" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_Substrate" value="2" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="Substrate" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_pSubstrate" value="2" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="pSubstrate" spatial:type="isotropic"/>
      </parameter>
    </listOfParameters>
    <listOfReactions>
      <reaction id="phosphorylation" reversible="false" compartment="plasma_membrane" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="Substrate" stoichiometry="1" constant="true"/>
          <speciesReference species="Kinase" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pSubstrate" stoichiometry="1" constant="true"/>
          <speciesReference species="Kinase" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><apply><times/><ci>k_kinase</ci><ci>Substrate</ci></apply><ci>Kinase</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="dephosphorylation" reversible="false" compartment="cytosol" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="pSubstrate" stoichiometry="1" constant="true"/>
          <speciesReference species="Phosphatase" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="Substrate" stoichiometry="1" constant="true"/>
          <speciesReference species="Phosphatase" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply><times/><ci>k_phosphatase</ci><ci>pSubstrate</ci></apply>
              <ci>Phosphatase</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
    <spatial:geometry spatial:id="geometry" spatial:coordinateSystem="cartesian">
      <spatial:listOfCoordinateComponents>
        <spatial:coordinateComponent spatial:id="x_axis" spatial:type="cartesianX">
          <spatial:boundaryMin spatial:id="x_min" spatial:value="-2.08"/>
          <spatial:boundaryMax spatial:id="x_max" spatial:value="2.08"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="y_axis" spatial:type="cartesianY">
          <spatial:boundaryMin spatial:id="y_min" spatial:value="-2.078460969"/>
          <spatial:boundaryMax spatial:id="y_max" spatial:value="2.078460969"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="z_axis" spatial:type="cartesianZ">
          <spatial:boundaryMin spatial:id="z_min" spatial:value="-2.090231247"/>
          <spatial:boundaryMax spatial:id="z_max" spatial:value="2.090231247"/>
        </spatial:coordinateComponent>
      </spatial:listOfCoordinateComponents>
      <spatial:listOfDomainTypes>
        <spatial:domainType spatial:id="medium_type" spatial:spatialDimensions="3"/>
        <spatial:domainType spatial:id="cytosol_type" spatial:spatialDimensions="3"/>
        <spatial:domainType spatial:id="plasma_membrane_type" spatial:spatialDimensions="2"/>
      </spatial:listOfDomainTypes>
      <spatial:listOfDomains>
        <spatial:domain spatial:id="medium_domain" spatial:domainType="medium_type"/>
        <spatial:domain spatial:id="cytosol_domain" spatial:domainType="cytosol_type"/>
        <spatial:domain spatial:id="plasma_membrane_domain" spatial:domainType="plasma_membrane_type"/>
      </spatial:listOfDomains>
      <spatial:listOfAdjacentDomains>
        <spatial:adjacentDomains spatial:id="plasma_membrane_cytosol" spatial:domain1="plasma_membrane_domain"
                                 spatial:domain2="cytosol_domain"/>
        <spatial:adjacentDomains spatial:id="plasma_membrane_medium" spatial:domain1="plasma_membrane_domain"
                                 spatial:domain2="medium_domain"/>
      </spatial:listOfAdjacentDomains>
      <spatial:listOfGeometryDefinitions>
        <spatial:analyticGeometry spatial:id="analytic" spatial:isActive="true">
          <spatial:listOfAnalyticVolumes>
            <spatial:analyticVolume spatial:id="medium_analyticVolume" spatial:domainType="medium_type"
                                    spatial:ordinal="0" spatial:functionType="layered">
              <math xmlns="http://www.w3.org/1998/Math/MathML">
                <true/>
              </math>
            </spatial:analyticVolume>
            <spatial:analyticVolume spatial:id="cytosol_analyticVolume" spatial:domainType="cytosol_type"
                                    spatial:ordinal="1" spatial:functionType="layered">
              <math xmlns="http://www.w3.org/1998/Math/MathML">
                <apply>
                  <lt/>
                  <apply>
                    <plus/>
                    <apply>
                      <plus/>
                      <apply><power/><ci>x_axis</ci><cn>2</cn></apply>
                      <apply><power/><ci>y_axis</ci><cn>2</cn></apply>
                    </apply>
                    <apply><power/><ci>z_axis</ci><cn>2</cn></apply>
                  </apply>
                  <apply><power/><cn>2</cn><cn>2</cn></apply>
                </apply>
              </math>
            </spatial:analyticVolume>
          </spatial:listOfAnalyticVolumes>
        </spatial:analyticGeometry>
      </spatial:listOfGeometryDefinitions>
    </spatial:geometry>
  </model>
</sbml>
