<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core"
      xmlns:spatial="http://www.sbml.org/sbml/level3/version1/spatial/version1" level="3" version="2"
      spatial:required="true">
  <model id="min" name="MinD and MinE oscillate in E. coli" substanceUnits="item" extentUnits="item"
         timeUnits="second" volumeUnits="um3" areaUnits="um2" lengthUnits="um">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        MinD:ATP binds the membrane of a rod-shaped cell, and recruits more of itself. MinE binds it there and makes
        it hydrolyse its ATP and leave. Together they swing from pole to pole about every 40 s, while their totals
        stay flat. The reactions, their constants and the diffusion in the cytosol are those of Huang, Meir and
        Wingreen, PNAS 100:12724 (2003). The slow diffusion on the membrane is that of Fange and Elf, PLoS Comput
        Biol 2:e80 (2006). The cell is 4 micrometres long with its caps, and 1 across.
      </p>
    </notes>
    <annotation>
      <settings xmlns="urn:hexcyte:settings:1" time="200s" radius="25nm">
        <region name="left" formula="x &lt; -1"/>
        <region name="right" formula="x &gt; 1"/>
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
      <unitDefinition id="um_per_s">
        <listOfUnits>
          <unit kind="metre" exponent="1" scale="-6" multiplier="1"/>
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
      <compartment id="medium" spatialDimensions="3" constant="true">
        <spatial:compartmentMapping spatial:id="medium_mapping" spatial:domainType="medium_type" spatial:unitSize="1"/>
      </compartment>
      <compartment id="cytosol" spatialDimensions="3" constant="true">
        <spatial:compartmentMapping spatial:id="cytosol_mapping" spatial:domainType="cytosol_type"
                                    spatial:unitSize="1"/>
      </compartment>
      <compartment id="membrane" spatialDimensions="2" constant="true">
        <spatial:compartmentMapping spatial:id="membrane_mapping" spatial:domainType="membrane_type"
                                    spatial:unitSize="1"/>
      </compartment>
    </listOfCompartments>
    <listOfSpecies>
      <species id="MinD_ADP" name="MinD:ADP" compartment="cytosol" initialAmount="2000"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="MinD_ATP" name="MinD:ATP" compartment="cytosol" initialAmount="2000"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="MinE" name="MinE" compartment="cytosol" initialAmount="1400"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="MinD_bound" name="MinD:ATP on the membrane" compartment="membrane" initialAmount="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="MinDE_bound" name="MinE:MinD:ATP on the membrane" compartment="membrane" initialAmount="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k_exchange" value="1" units="per_s" constant="true"/>
      <parameter id="k_attach" value="0.025" units="um_per_s" constant="true"/>
      <parameter id="k_recruit" value="0.0015" units="um3_per_s" constant="true"/>
      <parameter id="k_MinE" value="0.093" units="um3_per_s" constant="true"/>
      <parameter id="k_hydrolysis" value="0.7" units="per_s" constant="true"/>
      <parameter id="D_MinD_ADP" value="2.5" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="MinD_ADP" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_MinD_ATP" value="2.5" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="MinD_ATP" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_MinE" value="2.5" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="MinE" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_MinD_bound" value="0.01" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="MinD_bound" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_MinDE_bound" value="0.01" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="MinDE_bound" spatial:type="isotropic"/>
      </parameter>
    </listOfParameters>
    <listOfReactions>
      <reaction id="exchange" reversible="false" compartment="cytosol" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="MinD_ADP" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="MinD_ATP" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k_exchange</ci><ci>MinD_ADP</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="attachment" reversible="false" compartment="membrane" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="MinD_ATP" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="MinD_bound" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k_attach</ci><ci>MinD_ATP</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="recruitment" reversible="false" compartment="membrane" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="MinD_ATP" stoichiometry="1" constant="true"/>
          <speciesReference species="MinD_bound" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="MinD_bound" stoichiometry="2" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k_recruit</ci><ci>MinD_ATP</ci><ci>MinD_bound</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="recruitment_by_complex" reversible="false" compartment="membrane" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="MinD_ATP" stoichiometry="1" constant="true"/>
          <speciesReference species="MinDE_bound" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="MinD_bound" stoichiometry="1" constant="true"/>
          <speciesReference species="MinDE_bound" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k_recruit</ci><ci>MinD_ATP</ci><ci>MinDE_bound</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="MinE_binding" reversible="false" compartment="membrane" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="MinE" stoichiometry="1" constant="true"/>
          <speciesReference species="MinD_bound" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="MinDE_bound" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k_MinE</ci><ci>MinE</ci><ci>MinD_bound</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="hydrolysis" reversible="false" compartment="membrane" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="MinDE_bound" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="MinD_ADP" stoichiometry="1" constant="true"/>
          <speciesReference species="MinE" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k_hydrolysis</ci><ci>MinDE_bound</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
    <spatial:geometry spatial:id="geometry" spatial:coordinateSystem="cartesian">
      <spatial:listOfCoordinateComponents>
        <spatial:coordinateComponent spatial:id="x_axis" spatial:type="cartesianX">
          <spatial:boundaryMin spatial:id="x_min" spatial:value="-2.1"/>
          <spatial:boundaryMax spatial:id="x_max" spatial:value="2.1"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="y_axis" spatial:type="cartesianY">
          <spatial:boundaryMin spatial:id="y_min" spatial:value="-0.6"/>
          <spatial:boundaryMax spatial:id="y_max" spatial:value="0.6"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="z_axis" spatial:type="cartesianZ">
          <spatial:boundaryMin spatial:id="z_min" spatial:value="-0.6"/>
          <spatial:boundaryMax spatial:id="z_max" spatial:value="0.6"/>
        </spatial:coordinateComponent>
      </spatial:listOfCoordinateComponents>
      <spatial:listOfDomainTypes>
        <spatial:domainType spatial:id="medium_type" spatial:spatialDimensions="3"/>
        <spatial:domainType spatial:id="cytosol_type" spatial:spatialDimensions="3"/>
        <spatial:domainType spatial:id="membrane_type" spatial:spatialDimensions="2"/>
      </spatial:listOfDomainTypes>
      <spatial:listOfDomains>
        <spatial:domain spatial:id="medium_domain" spatial:domainType="medium_type"/>
        <spatial:domain spatial:id="cytosol_domain" spatial:domainType="cytosol_type"/>
        <spatial:domain spatial:id="membrane_domain" spatial:domainType="membrane_type"/>
      </spatial:listOfDomains>
      <spatial:listOfAdjacentDomains>
        <spatial:adjacentDomains spatial:id="membrane_cytosol" spatial:domain1="membrane_domain"
                                 spatial:domain2="cytosol_domain"/>
        <spatial:adjacentDomains spatial:id="membrane_medium" spatial:domain1="membrane_domain"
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
                      <power/>
                      <apply>
                        <max/>
                        <apply><minus/><apply><abs/><ci>x_axis</ci></apply><cn>1.5</cn></apply>
                        <cn>0</cn>
                      </apply>
                      <cn>2</cn>
                    </apply>
                    <apply><power/><ci>y_axis</ci><cn>2</cn></apply>
                    <apply><power/><ci>z_axis</ci><cn>2</cn></apply>
                  </apply>
                  <apply><power/><cn>0.5</cn><cn>2</cn></apply>
                </apply>
              </math>
            </spatial:analyticVolume>
          </spatial:listOfAnalyticVolumes>
        </spatial:analyticGeometry>
      </spatial:listOfGeometryDefinitions>
    </spatial:geometry>
  </model>
</sbml>
