<?xml version="1.0" encoding="UTF-8"?>
<!-- One of everything that a solver must save: a rate rule, a law that reads it, a switch in time and a
     delayed event. -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">
<model id="test" substanceUnits="item" extentUnits="item" timeUnits="second" volumeUnits="um3" areaUnits="um2" lengthUnits="um">
<listOfUnitDefinitions>
<unitDefinition id="um"><listOfUnits><unit kind="metre" exponent="1" scale="-6" multiplier="1"/></listOfUnits></unitDefinition><unitDefinition id="um2"><listOfUnits><unit kind="metre" exponent="2" scale="-6" multiplier="1"/></listOfUnits></unitDefinition><unitDefinition id="um3"><listOfUnits><unit kind="metre" exponent="3" scale="-6" multiplier="1"/></listOfUnits></unitDefinition>
</listOfUnitDefinitions>
<listOfCompartments>
<compartment id="cell" spatialDimensions="3" size="1" constant="true"/>
</listOfCompartments>
<listOfSpecies>
<species id="A" compartment="cell" initialAmount="60" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
<species id="B" compartment="cell" initialAmount="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
<species id="C" compartment="cell" initialAmount="5" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
</listOfSpecies>
<listOfParameters>
<parameter id="k" value="1" constant="false"/>
<parameter id="x" value="20" constant="false"/>
</listOfParameters>
<listOfRules>
<rateRule variable="x"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><minus/><ci>C</ci><apply><times/><cn>0.2</cn><ci>x</ci></apply></apply></math></rateRule>
</listOfRules>
<listOfReactions>
<reaction id="r1" reversible="false" fast="false" ><listOfReactants>
<speciesReference species="A" stoichiometry="1" constant="true"/>
</listOfReactants>
<listOfProducts>
<speciesReference species="B" stoichiometry="1" constant="true"/>
</listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k</ci><ci>A</ci></apply></math></kineticLaw></reaction>
<reaction id="r2" reversible="false" fast="false" ><listOfReactants>
<speciesReference species="B" stoichiometry="1" constant="true"/>
</listOfReactants>
<listOfProducts>
<speciesReference species="A" stoichiometry="1" constant="true"/>
</listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><divide/><apply><times/><ci>x</ci><ci>B</ci></apply><apply><plus/><cn>3</cn><ci>B</ci></apply></apply></math></kineticLaw></reaction>
<reaction id="r3" reversible="false" fast="false" ><listOfProducts>
<speciesReference species="C" stoichiometry="1" constant="true"/>
</listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><piecewise><piece><cn>9</cn><apply><gt/><apply><sin/><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol></apply><cn>0.5</cn></apply></piece><otherwise><cn>1</cn></otherwise></piecewise></math></kineticLaw></reaction>
<reaction id="r4" reversible="false" fast="false" ><listOfReactants>
<speciesReference species="C" stoichiometry="1" constant="true"/>
</listOfReactants>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><cn>0.3</cn><ci>C</ci></apply></math></kineticLaw></reaction>
</listOfReactions>
<listOfEvents>
<event useValuesFromTriggerTime="true"><trigger initialValue="false" persistent="true"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><gt/><ci>C</ci><cn>9</cn></apply></math></trigger><delay><math xmlns="http://www.w3.org/1998/Math/MathML"><cn>1.5</cn></math></delay><listOfEventAssignments>
<eventAssignment variable="k"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><ci>k</ci><cn>0.1</cn></apply></math></eventAssignment>
<eventAssignment variable="A"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><ci>A</ci><cn>3</cn></apply></math></eventAssignment>
</listOfEventAssignments>
</event>
</listOfEvents>
</model>
</sbml>
