<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core"
      xmlns:spatial="http://www.sbml.org/sbml/level3/version1/spatial/version1" level="3" version="2"
      spatial:required="true">
  <model id="frap" name="Fluorescence recovery after photobleaching" substanceUnits="item" extentUnits="item"
         timeUnits="second" volumeUnits="um3" areaUnits="um2" lengthUnits="um">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        A fluorescent protein diffuses in a spherical nucleus, and binds immobile sites in a focus at its
        centre. At time 0 binding is at equilibrium, and a flash has bleached all within a spot that covers the
        focus. BoundBright is the recovery curve. The constants are illustrative.
      </p>
    </notes>
    <annotation>
      <settings xmlns="urn:hexcyte:settings:1" time="5s" radius="20nm"/>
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
      <compartment id="nucleus" spatialDimensions="3" constant="true">
        <spatial:compartmentMapping spatial:id="nucleus_mapping" spatial:domainType="nucleus_type"
                                    spatial:unitSize="1"/>
      </compartment>
    </listOfCompartments>
    <listOfSpecies>
      <species id="Bright" compartment="nucleus" hasOnlySubstanceUnits="false" boundaryCondition="false"
               constant="false" spatial:isSpatial="true"/>
      <species id="Bleached" compartment="nucleus" hasOnlySubstanceUnits="false" boundaryCondition="false"
               constant="false" spatial:isSpatial="true"/>
      <species id="Site" compartment="nucleus" hasOnlySubstanceUnits="false" boundaryCondition="false"
               constant="false" spatial:isSpatial="true"/>
      <species id="BoundBright" compartment="nucleus" initialConcentration="0" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="BoundBleached" compartment="nucleus" hasOnlySubstanceUnits="false" boundaryCondition="false"
               constant="false" spatial:isSpatial="true"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k_on" value="0.02" units="um3_per_s" constant="true"/>
      <parameter id="k_off" value="1" units="per_s" constant="true"/>
      <parameter id="free" value="150" units="per_um3" constant="true"/>
      <parameter id="sites" value="600" units="per_um3" constant="true"/>
      <parameter id="focus" value="0.7" units="um" constant="true"/>
      <parameter id="spot" value="0.8" units="um" constant="true"/>
      <parameter id="x" units="um" constant="false">
        <spatial:spatialSymbolReference spatial:spatialRef="x_axis"/>
      </parameter>
      <parameter id="y" units="um" constant="false">
        <spatial:spatialSymbolReference spatial:spatialRef="y_axis"/>
      </parameter>
      <parameter id="z" units="um" constant="false">
        <spatial:spatialSymbolReference spatial:spatialRef="z_axis"/>
      </parameter>
      <parameter id="D_Bright" value="2" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="Bright" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_Bleached" value="2" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="Bleached" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_Site" value="0" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="Site" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_BoundBright" value="0" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="BoundBright" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_BoundBleached" value="0" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="BoundBleached" spatial:type="isotropic"/>
      </parameter>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="Bright">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <piecewise>
            <piece>
              <cn>0</cn>
              <apply>
                <lt/>
                <apply>
                  <plus/>
                  <apply>
                    <plus/>
                    <apply><power/><ci>x</ci><cn>2</cn></apply>
                    <apply><power/><ci>y</ci><cn>2</cn></apply>
                  </apply>
                  <apply><power/><ci>z</ci><cn>2</cn></apply>
                </apply>
                <apply><power/><ci>spot</ci><cn>2</cn></apply>
              </apply>
            </piece>
            <otherwise><ci>free</ci></otherwise>
          </piecewise>
        </math>
      </initialAssignment>
      <initialAssignment symbol="Bleached">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <piecewise>
            <piece>
              <ci>free</ci>
              <apply>
                <lt/>
                <apply>
                  <plus/>
                  <apply>
                    <plus/>
                    <apply><power/><ci>x</ci><cn>2</cn></apply>
                    <apply><power/><ci>y</ci><cn>2</cn></apply>
                  </apply>
                  <apply><power/><ci>z</ci><cn>2</cn></apply>
                </apply>
                <apply><power/><ci>spot</ci><cn>2</cn></apply>
              </apply>
            </piece>
            <otherwise><cn>0</cn></otherwise>
          </piecewise>
        </math>
      </initialAssignment>
      <initialAssignment symbol="Site">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <piecewise>
            <piece>
              <apply>
                <divide/>
                <apply><times/><ci>sites</ci><ci>k_off</ci></apply>
                <apply><plus/><apply><times/><ci>k_on</ci><ci>free</ci></apply><ci>k_off</ci></apply>
              </apply>
              <apply>
                <lt/>
                <apply>
                  <plus/>
                  <apply>
                    <plus/>
                    <apply><power/><ci>x</ci><cn>2</cn></apply>
                    <apply><power/><ci>y</ci><cn>2</cn></apply>
                  </apply>
                  <apply><power/><ci>z</ci><cn>2</cn></apply>
                </apply>
                <apply><power/><ci>focus</ci><cn>2</cn></apply>
              </apply>
            </piece>
            <otherwise><cn>0</cn></otherwise>
          </piecewise>
        </math>
      </initialAssignment>
      <initialAssignment symbol="BoundBleached">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <piecewise>
            <piece>
              <apply>
                <divide/>
                <apply><times/><apply><times/><ci>sites</ci><ci>k_on</ci></apply><ci>free</ci></apply>
                <apply><plus/><apply><times/><ci>k_on</ci><ci>free</ci></apply><ci>k_off</ci></apply>
              </apply>
              <apply>
                <lt/>
                <apply>
                  <plus/>
                  <apply>
                    <plus/>
                    <apply><power/><ci>x</ci><cn>2</cn></apply>
                    <apply><power/><ci>y</ci><cn>2</cn></apply>
                  </apply>
                  <apply><power/><ci>z</ci><cn>2</cn></apply>
                </apply>
                <apply><power/><ci>focus</ci><cn>2</cn></apply>
              </apply>
            </piece>
            <otherwise><cn>0</cn></otherwise>
          </piecewise>
        </math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfReactions>
      <reaction id="bright_binding" reversible="true" compartment="nucleus" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="Bright" stoichiometry="1" constant="true"/>
          <speciesReference species="Site" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="BoundBright" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <minus/>
              <apply><times/><apply><times/><ci>k_on</ci><ci>Bright</ci></apply><ci>Site</ci></apply>
              <apply><times/><ci>k_off</ci><ci>BoundBright</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="bleached_binding" reversible="true" compartment="nucleus" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="Bleached" stoichiometry="1" constant="true"/>
          <speciesReference species="Site" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="BoundBleached" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <minus/>
              <apply><times/><apply><times/><ci>k_on</ci><ci>Bleached</ci></apply><ci>Site</ci></apply>
              <apply><times/><ci>k_off</ci><ci>BoundBleached</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
    <spatial:geometry spatial:id="geometry" spatial:coordinateSystem="cartesian">
      <spatial:listOfCoordinateComponents>
        <spatial:coordinateComponent spatial:id="x_axis" spatial:type="cartesianX">
          <spatial:boundaryMin spatial:id="x_min" spatial:value="-2.04"/>
          <spatial:boundaryMax spatial:id="x_max" spatial:value="2.04"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="y_axis" spatial:type="cartesianY">
          <spatial:boundaryMin spatial:id="y_min" spatial:value="-2.043819953"/>
          <spatial:boundaryMax spatial:id="y_max" spatial:value="2.043819953"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="z_axis" spatial:type="cartesianZ">
          <spatial:boundaryMin spatial:id="z_min" spatial:value="-2.057571384"/>
          <spatial:boundaryMax spatial:id="z_max" spatial:value="2.057571384"/>
        </spatial:coordinateComponent>
      </spatial:listOfCoordinateComponents>
      <spatial:listOfDomainTypes>
        <spatial:domainType spatial:id="nucleus_type" spatial:spatialDimensions="3"/>
      </spatial:listOfDomainTypes>
      <spatial:listOfDomains>
        <spatial:domain spatial:id="nucleus_domain" spatial:domainType="nucleus_type"/>
      </spatial:listOfDomains>
      <spatial:listOfGeometryDefinitions>
        <spatial:analyticGeometry spatial:id="analytic" spatial:isActive="true">
          <spatial:listOfAnalyticVolumes>
            <spatial:analyticVolume spatial:id="nucleus_analyticVolume" spatial:domainType="nucleus_type"
                                    spatial:ordinal="0" spatial:functionType="layered">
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
