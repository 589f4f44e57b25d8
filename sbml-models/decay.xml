<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="decay" name="First-order decay"
         substanceUnits="item" extentUnits="item" timeUnits="second" volumeUnits="um3" areaUnits="um2" lengthUnits="um">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        A splits into B and C, so that 64,000 exp(-kt) molecules of A are left. After Miyauchi, Iwamoto,
        Arjunan and Takahashi, "pSpatiocyte: A Parallel Stochastic Method for Particle Reaction-Diffusion
        Systems", which uses k = 0.135, 1.35 and 13.5 /s.
      </p>
    </notes>
    <annotation>
      <settings xmlns="urn:hexcyte:settings:1" time="2s" size="960x960x960" radius="5nm">
        <diffusion species="A" value="10um2/s"/>
        <diffusion species="B" value="10um2/s"/>
        <diffusion species="C" value="10um2/s"/>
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
    </listOfUnitDefinitions>
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="625.60282516" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="A" compartment="cell" initialAmount="64000"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="B" compartment="cell" initialAmount="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="C" compartment="cell" initialAmount="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k" value="1.35" units="per_s" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="split" reversible="false" compartment="cell">
        <listOfReactants>
          <speciesReference species="A" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="B" stoichiometry="1" constant="true"/>
          <speciesReference species="C" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>k</ci><ci>A</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
