<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="mapk_rebinding" name="MAPK cycle with rebinding"
         substanceUnits="item" extentUnits="item" timeUnits="second" volumeUnits="um3" areaUnits="um2" lengthUnits="um">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        The MAPK cycle in which an enzyme leaves catalysis inactive and recovers with a half-life of 1 us.
        When diffusion is slow it rebinds the same substrate, and the switch flattens. The parameter ratio
        is MAPKK / Pase. Concentrations are in molecules per um^3, and the constants are intrinsic. After
        Takahashi et al., PNAS 2010, as run in Arjunan et al., BMC Bioinformatics 21:33.
      </p>
    </notes>
    <annotation>
      <settings xmlns="urn:hexcyte:settings:1" time="300s" size="474x474x474" radius="2.552nm" rates="intrinsic">
        <diffusion species="MAPK" value="4um2/s"/>
        <diffusion species="pMAPK" value="4um2/s"/>
        <diffusion species="ppMAPK" value="4um2/s"/>
        <diffusion species="MAPKK" value="4um2/s"/>
        <diffusion species="Pase" value="4um2/s"/>
        <diffusion species="MAPK_MAPKK" value="4um2/s"/>
        <diffusion species="pMAPK_MAPKK" value="4um2/s"/>
        <diffusion species="ppMAPK_Pase" value="4um2/s"/>
        <diffusion species="pMAPK_Pase" value="4um2/s"/>
        <diffusion species="MAPKK_inactive" value="4um2/s"/>
        <diffusion species="Pase_inactive" value="4um2/s"/>
      </settings>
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
      <unitDefinition id="per_um3">
        <listOfUnits>
          <unit kind="item" exponent="1" scale="0" multiplier="1"/>
          <unit kind="metre" exponent="-3" scale="-6" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
    </listOfUnitDefinitions>
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="10.0127189116" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="MAPK" compartment="cell" initialConcentration="120"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="pMAPK" compartment="cell" initialConcentration="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="ppMAPK" compartment="cell" initialConcentration="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MAPKK" compartment="cell"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="Pase" compartment="cell"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MAPK_MAPKK" compartment="cell" initialConcentration="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="pMAPK_MAPKK" compartment="cell" initialConcentration="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="ppMAPK_Pase" compartment="cell" initialConcentration="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="pMAPK_Pase" compartment="cell" initialConcentration="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MAPKK_inactive" compartment="cell" initialConcentration="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="Pase_inactive" compartment="cell" initialConcentration="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k1" value="0.04483" units="um3_per_s" constant="true"/>
      <parameter id="k2" value="1.35" units="per_s" constant="true"/>
      <parameter id="k3" value="1.5" units="per_s" constant="true"/>
      <parameter id="k4" value="0.09299" units="um3_per_s" constant="true"/>
      <parameter id="k5" value="1.73" units="per_s" constant="true"/>
      <parameter id="k6" value="15" units="per_s" constant="true"/>
      <parameter id="k7" value="693147.18056" units="per_s" constant="true"/>
      <parameter id="enzymes" value="60" units="per_um3" constant="true"/>
      <parameter id="ratio" value="1" units="dimensionless" constant="true"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="MAPKK">
        <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
          <apply><divide/><apply><times/><ci>enzymes</ci><ci>ratio</ci></apply><apply><plus/><cn sbml:units="dimensionless">1</cn><ci>ratio</ci></apply></apply>
        </math>
      </initialAssignment>
      <initialAssignment symbol="Pase">
        <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
          <apply><divide/><ci>enzymes</ci><apply><plus/><cn sbml:units="dimensionless">1</cn><ci>ratio</ci></apply></apply>
        </math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfReactions>
      <reaction id="bind_MAPK_MAPKK" reversible="false" compartment="cell">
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
      <reaction id="unbind_MAPK_MAPKK" reversible="false" compartment="cell">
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
      <reaction id="convert_MAPK_MAPKK" reversible="false" compartment="cell">
        <listOfReactants>
          <speciesReference species="MAPK_MAPKK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pMAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="MAPKK_inactive" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k3</ci><ci>MAPK_MAPKK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="bind_pMAPK_MAPKK" reversible="false" compartment="cell">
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
      <reaction id="unbind_pMAPK_MAPKK" reversible="false" compartment="cell">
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
      <reaction id="convert_pMAPK_MAPKK" reversible="false" compartment="cell">
        <listOfReactants>
          <speciesReference species="pMAPK_MAPKK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ppMAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="MAPKK_inactive" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k6</ci><ci>pMAPK_MAPKK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="bind_ppMAPK_Pase" reversible="false" compartment="cell">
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
      <reaction id="unbind_ppMAPK_Pase" reversible="false" compartment="cell">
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
      <reaction id="convert_ppMAPK_Pase" reversible="false" compartment="cell">
        <listOfReactants>
          <speciesReference species="ppMAPK_Pase" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pMAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="Pase_inactive" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k3</ci><ci>ppMAPK_Pase</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="bind_pMAPK_Pase" reversible="false" compartment="cell">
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
      <reaction id="unbind_pMAPK_Pase" reversible="false" compartment="cell">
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
      <reaction id="convert_pMAPK_Pase" reversible="false" compartment="cell">
        <listOfReactants>
          <speciesReference species="pMAPK_Pase" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="MAPK" stoichiometry="1" constant="true"/>
          <speciesReference species="Pase_inactive" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k6</ci><ci>pMAPK_Pase</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="recover_MAPKK" reversible="false" compartment="cell">
        <listOfReactants>
          <speciesReference species="MAPKK_inactive" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="MAPKK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k7</ci><ci>MAPKK_inactive</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="recover_Pase" reversible="false" compartment="cell">
        <listOfReactants>
          <speciesReference species="Pase_inactive" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="Pase" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k7</ci><ci>Pase_inactive</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
