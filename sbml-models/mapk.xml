<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"
      xmlns:spatial="http://www.sbml.org/sbml/level3/version1/spatial/version1" spatial:required="true">
  <model id="mapk" name="Dual phosphorylation cycle of MAPK"
         substanceUnits="nmol" extentUnits="nmol" timeUnits="second" volumeUnits="litre" areaUnits="um2" lengthUnits="um">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        The kinase MAPKK and the phosphatase Pase each act on MAPK in two steps. Concentrations are in nM.
        The constants and the lattice are those of Miyauchi, Iwamoto, Arjunan and Takahashi, "pSpatiocyte: A
        Parallel Stochastic Method for Particle Reaction-Diffusion Systems".
      </p>
    </notes>
    <annotation>
      <settings xmlns="urn:hexcyte:settings:1" time="30s" size="480x480x480" radius="10nm"/>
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
      <unitDefinition id="nmol">
        <listOfUnits>
          <unit kind="mole" exponent="1" scale="-9" multiplier="1"/>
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
      <unitDefinition id="per_nM_per_s">
        <listOfUnits>
          <unit kind="litre" exponent="1" scale="0" multiplier="1"/>
          <unit kind="mole" exponent="-1" scale="-9" multiplier="1"/>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
    </listOfUnitDefinitions>
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="6.2560282516e-13" constant="true">
        <spatial:compartmentMapping spatial:id="cell_mapping" spatial:domainType="inside" spatial:unitSize="1"/>
      </compartment>
    </listOfCompartments>
    <listOfSpecies>
      <species id="MAPK" compartment="cell" initialConcentration="200" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="pMAPK" compartment="cell" initialConcentration="0" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="ppMAPK" compartment="cell" initialConcentration="0" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MAPKK" compartment="cell" initialConcentration="50" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="Pase" compartment="cell" initialConcentration="50" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MAPK_MAPKK" compartment="cell" initialConcentration="0" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="pMAPK_MAPKK" compartment="cell" initialConcentration="0" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="ppMAPK_Pase" compartment="cell" initialConcentration="0" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="pMAPK_Pase" compartment="cell" initialConcentration="0" spatial:isSpatial="true"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k1" value="0.027" units="per_nM_per_s" constant="true"/>
      <parameter id="k2" value="1.3" units="per_s" constant="true"/>
      <parameter id="k3" value="1.5" units="per_s" constant="true"/>
      <parameter id="k4" value="0.026" units="per_nM_per_s" constant="true"/>
      <parameter id="k5" value="1.73" units="per_s" constant="true"/>
      <parameter id="k6" value="15" units="per_s" constant="true"/>
      <parameter id="D_MAPK" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="MAPK" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_pMAPK" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="pMAPK" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_ppMAPK" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="ppMAPK" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_MAPKK" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="MAPKK" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_Pase" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="Pase" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_MAPK_MAPKK" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="MAPK_MAPKK" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_pMAPK_MAPKK" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="pMAPK_MAPKK" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_ppMAPK_Pase" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="ppMAPK_Pase" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_pMAPK_Pase" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="pMAPK_Pase" spatial:type="isotropic"/>
      </parameter>
    </listOfParameters>
    <listOfReactions>
      <reaction id="bind_MAPK_MAPKK" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="MAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="MAPKK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="MAPK_MAPKK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k1</ci><ci>MAPK</ci><ci>MAPKK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="unbind_MAPK_MAPKK" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="MAPK_MAPKK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="MAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="MAPKK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k2</ci><ci>MAPK_MAPKK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="convert_MAPK_MAPKK" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="MAPK_MAPKK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pMAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="MAPKK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k3</ci><ci>MAPK_MAPKK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="bind_pMAPK_MAPKK" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="pMAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="MAPKK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pMAPK_MAPKK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k4</ci><ci>pMAPK</ci><ci>MAPKK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="unbind_pMAPK_MAPKK" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="pMAPK_MAPKK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pMAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="MAPKK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k5</ci><ci>pMAPK_MAPKK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="convert_pMAPK_MAPKK" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="pMAPK_MAPKK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ppMAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="MAPKK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k6</ci><ci>pMAPK_MAPKK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="bind_ppMAPK_Pase" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="ppMAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="Pase" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ppMAPK_Pase" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k1</ci><ci>ppMAPK</ci><ci>Pase</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="unbind_ppMAPK_Pase" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="ppMAPK_Pase" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ppMAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="Pase" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k2</ci><ci>ppMAPK_Pase</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="convert_ppMAPK_Pase" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="ppMAPK_Pase" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pMAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="Pase" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k3</ci><ci>ppMAPK_Pase</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="bind_pMAPK_Pase" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="pMAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="Pase" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pMAPK_Pase" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k4</ci><ci>pMAPK</ci><ci>Pase</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="unbind_pMAPK_Pase" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="pMAPK_Pase" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pMAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="Pase" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k5</ci><ci>pMAPK_Pase</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="convert_pMAPK_Pase" reversible="false" compartment="cell" spatial:isLocal="false">
        <listOfReactants>
          <speciesReference species="pMAPK_Pase" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="MAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="Pase" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k6</ci><ci>pMAPK_Pase</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
    <spatial:geometry spatial:id="geometry" spatial:coordinateSystem="cartesian">
      <spatial:listOfCoordinateComponents>
        <spatial:coordinateComponent spatial:id="x" spatial:type="cartesianX" spatial:unit="um">
          <spatial:boundaryMin spatial:id="x_min" spatial:value="0"/>
          <spatial:boundaryMax spatial:id="x_max" spatial:value="9.6"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="y" spatial:type="cartesianY" spatial:unit="um">
          <spatial:boundaryMin spatial:id="y_min" spatial:value="0"/>
          <spatial:boundaryMax spatial:id="y_max" spatial:value="8.31384387633"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="z" spatial:type="cartesianZ" spatial:unit="um">
          <spatial:boundaryMin spatial:id="z_min" spatial:value="0"/>
          <spatial:boundaryMax spatial:id="z_max" spatial:value="7.83836717691"/>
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
