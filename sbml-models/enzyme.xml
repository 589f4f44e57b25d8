<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="enzyme" name="Michaelis-Menten enzyme"
         substanceUnits="item" extentUnits="item" timeUnits="second" volumeUnits="um3" areaUnits="um2" lengthUnits="um">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        E binds S, and the complex lets go of it or turns it into P. 9,090 E and 90,910 S in 909 um^3.
      </p>
    </notes>
    <annotation>
      <settings xmlns="urn:hexcyte:settings:1" time="2s" size="64x64x64" radius="84.947nm">
        <diffusion species="E" value="10um2/s"/>
        <diffusion species="S" value="10um2/s"/>
        <diffusion species="ES" value="10um2/s"/>
        <diffusion species="P" value="10um2/s"/>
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
    </listOfUnitDefinitions>
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="908.989881218" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="E" compartment="cell" initialAmount="9090"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="S" compartment="cell" initialAmount="90910"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="ES" compartment="cell" initialAmount="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="P" compartment="cell" initialAmount="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k1" value="0.01" units="um3_per_s" constant="true"/>
      <parameter id="k2" value="1" units="per_s" constant="true"/>
      <parameter id="k3" value="1" units="per_s" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="bind" reversible="false" compartment="cell">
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
      <reaction id="unbind" reversible="false" compartment="cell">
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
      <reaction id="convert" reversible="false" compartment="cell">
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
  </model>
</sbml>
