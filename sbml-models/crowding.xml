<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="crowding" name="Diffusion among crowders"
         substanceUnits="item" extentUnits="item" timeUnits="second" volumeUnits="um3" areaUnits="um2" lengthUnits="um">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        1,000 walkers in a lattice of which inert crowders fill a share, given with the option --crowding.
        After Miyauchi, Iwamoto, Arjunan and Takahashi, "pSpatiocyte: A Parallel Stochastic Method for
        Particle Reaction-Diffusion Systems", which uses 0, 0.3 and 0.5.
      </p>
    </notes>
    <annotation>
      <settings xmlns="urn:hexcyte:settings:1" time="0.001s" size="160x160x160" radius="2.5nm" boundary="periodic">
        <diffusion species="A" value="10um2/s"/>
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
      <unitDefinition id="um2_per_s">
        <listOfUnits>
          <unit kind="metre" exponent="2" scale="-6" multiplier="1"/>
          <unit kind="second" exponent="-1" scale="0" multiplier="1"/>
        </listOfUnits>
      </unitDefinition>
    </listOfUnitDefinitions>
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="0.362038671968" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="A" compartment="cell" initialAmount="1000"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
  </model>
</sbml>
