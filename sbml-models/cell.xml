<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core"
      xmlns:spatial="http://www.sbml.org/sbml/level3/version1/spatial/version1" level="3" version="2"
      spatial:required="true">
  <model id="cell" name="A cell with receptors, a MAPK cascade and a nucleus" substanceUnits="item"
         extentUnits="item" timeUnits="second" volumeUnits="um3" areaUnits="um2" lengthUnits="um">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        A ligand in the medium binds receptors on the plasma membrane of an ellipsoidal cell. Bound receptors
        activate Raf, which phosphorylates MEK, which phosphorylates ERK. Phosphorylated ERK enters the nucleus,
        and leaves again once it has lost its phosphate. The constants are illustrative, not fitted. Laws are
        local: per unit of volume, or of area on a membrane.
      </p>
    </notes>
    <annotation>
      <settings xmlns="urn:hexcyte:settings:1" time="20s" radius="25nm"/>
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
      <unitDefinition id="um_per_s">
        <listOfUnits>
          <unit kind="metre" exponent="1" scale="-6" multiplier="1"/>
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
      <compartment id="nucleus" spatialDimensions="3" constant="true">
        <spatial:compartmentMapping spatial:id="nucleus_mapping" spatial:domainType="nucleus_type"
                                    spatial:unitSize="1"/>
      </compartment>
      <compartment id="plasma_membrane" spatialDimensions="2" constant="true">
        <spatial:compartmentMapping spatial:id="plasma_membrane_mapping" spatial:domainType="plasma_membrane_type"
                                    spatial:unitSize="1"/>
      </compartment>
      <compartment id="nuclear_envelope" spatialDimensions="2" constant="true">
        <spatial:compartmentMapping spatial:id="nuclear_envelope_mapping" spatial:domainType="nuclear_envelope_type"
                                    spatial:unitSize="1"/>
      </compartment>
    </listOfCompartments>
    <listOfSpecies>
      <species id="Ligand" compartment="medium" initialConcentration="30" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="Receptor" compartment="plasma_membrane" initialConcentration="30" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="ActiveReceptor" compartment="plasma_membrane" initialConcentration="0"
               hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="Raf" compartment="cytosol" initialConcentration="60" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="ActiveRaf" compartment="cytosol" initialConcentration="0" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="MEK" compartment="cytosol" initialConcentration="120" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="pMEK" compartment="cytosol" initialConcentration="0" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="ERK" compartment="cytosol" initialConcentration="200" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="pERK" compartment="cytosol" initialConcentration="0" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="NuclearERK" compartment="nucleus" initialConcentration="0" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
      <species id="NuclearpERK" compartment="nucleus" initialConcentration="0" hasOnlySubstanceUnits="false"
               boundaryCondition="false" constant="false" spatial:isSpatial="true"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k_on" value="0.02" units="um3_per_s" constant="true"/>
      <parameter id="k_off" value="0.2" units="per_s" constant="true"/>
      <parameter id="k_receptor" value="0.02" units="um3_per_s" constant="true"/>
      <parameter id="k_Raf_off" value="0.5" units="per_s" constant="true"/>
      <parameter id="k_Raf" value="0.02" units="um3_per_s" constant="true"/>
      <parameter id="k_MEK_off" value="0.5" units="per_s" constant="true"/>
      <parameter id="k_MEK" value="0.01" units="um3_per_s" constant="true"/>
      <parameter id="k_ERK_off" value="0.3" units="per_s" constant="true"/>
      <parameter id="P_import" value="0.2" units="um_per_s" constant="true"/>
      <parameter id="P_export" value="0.5" units="um_per_s" constant="true"/>
      <parameter id="D_Ligand" value="2" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="Ligand" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_Receptor" value="0.05" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="Receptor" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_ActiveReceptor" value="0.05" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="ActiveReceptor" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_Raf" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="Raf" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_ActiveRaf" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="ActiveRaf" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_MEK" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="MEK" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_pMEK" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="pMEK" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_ERK" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="ERK" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_pERK" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="pERK" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_NuclearERK" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="NuclearERK" spatial:type="isotropic"/>
      </parameter>
      <parameter id="D_NuclearpERK" value="1" units="um2_per_s" constant="true">
        <spatial:diffusionCoefficient spatial:variable="NuclearpERK" spatial:type="isotropic"/>
      </parameter>
    </listOfParameters>
    <listOfReactions>
      <reaction id="binding" reversible="true" compartment="plasma_membrane" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="Ligand" stoichiometry="1" constant="true"/>
          <speciesReference species="Receptor" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ActiveReceptor" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <minus/>
              <apply><times/><apply><times/><ci>k_on</ci><ci>Ligand</ci></apply><ci>Receptor</ci></apply>
              <apply><times/><ci>k_off</ci><ci>ActiveReceptor</ci></apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="Raf_activation" reversible="false" compartment="plasma_membrane" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="Raf" stoichiometry="1" constant="true"/>
          <speciesReference species="ActiveReceptor" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ActiveRaf" stoichiometry="1" constant="true"/>
          <speciesReference species="ActiveReceptor" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><apply><times/><ci>k_receptor</ci><ci>Raf</ci></apply><ci>ActiveReceptor</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="Raf_inactivation" reversible="false" compartment="cytosol" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="ActiveRaf" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="Raf" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k_Raf_off</ci><ci>ActiveRaf</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="MEK_phosphorylation" reversible="false" compartment="cytosol" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="MEK" stoichiometry="1" constant="true"/>
          <speciesReference species="ActiveRaf" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pMEK" stoichiometry="1" constant="true"/>
          <speciesReference species="ActiveRaf" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><apply><times/><ci>k_Raf</ci><ci>MEK</ci></apply><ci>ActiveRaf</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="MEK_dephosphorylation" reversible="false" compartment="cytosol" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="pMEK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="MEK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k_MEK_off</ci><ci>pMEK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="ERK_phosphorylation" reversible="false" compartment="cytosol" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="ERK" stoichiometry="1" constant="true"/>
          <speciesReference species="pMEK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pERK" stoichiometry="1" constant="true"/>
          <speciesReference species="pMEK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><apply><times/><ci>k_MEK</ci><ci>ERK</ci></apply><ci>pMEK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="ERK_dephosphorylation" reversible="false" compartment="cytosol" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="pERK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ERK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k_ERK_off</ci><ci>pERK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="nuclear_import" reversible="false" compartment="nuclear_envelope" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="pERK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="NuclearpERK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>P_import</ci><ci>pERK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="nuclear_dephosphorylation" reversible="false" compartment="nucleus" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="NuclearpERK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="NuclearERK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>k_ERK_off</ci><ci>NuclearpERK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="nuclear_export" reversible="false" compartment="nuclear_envelope" spatial:isLocal="true">
        <listOfReactants>
          <speciesReference species="NuclearERK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ERK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>P_export</ci><ci>NuclearERK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
    <spatial:geometry spatial:id="geometry" spatial:coordinateSystem="cartesian">
      <spatial:listOfCoordinateComponents>
        <spatial:coordinateComponent spatial:id="x_axis" spatial:type="cartesianX">
          <spatial:boundaryMin spatial:id="x_min" spatial:value="-2.2"/>
          <spatial:boundaryMax spatial:id="x_max" spatial:value="2.2"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="y_axis" spatial:type="cartesianY">
          <spatial:boundaryMin spatial:id="y_min" spatial:value="-1.732050808"/>
          <spatial:boundaryMax spatial:id="y_max" spatial:value="1.732050808"/>
        </spatial:coordinateComponent>
        <spatial:coordinateComponent spatial:id="z_axis" spatial:type="cartesianZ">
          <spatial:boundaryMin spatial:id="z_min" spatial:value="-1.306394529"/>
          <spatial:boundaryMax spatial:id="z_max" spatial:value="1.306394529"/>
        </spatial:coordinateComponent>
      </spatial:listOfCoordinateComponents>
      <spatial:listOfDomainTypes>
        <spatial:domainType spatial:id="medium_type" spatial:spatialDimensions="3"/>
        <spatial:domainType spatial:id="cytosol_type" spatial:spatialDimensions="3"/>
        <spatial:domainType spatial:id="nucleus_type" spatial:spatialDimensions="3"/>
        <spatial:domainType spatial:id="plasma_membrane_type" spatial:spatialDimensions="2"/>
        <spatial:domainType spatial:id="nuclear_envelope_type" spatial:spatialDimensions="2"/>
      </spatial:listOfDomainTypes>
      <spatial:listOfDomains>
        <spatial:domain spatial:id="medium_domain" spatial:domainType="medium_type"/>
        <spatial:domain spatial:id="cytosol_domain" spatial:domainType="cytosol_type"/>
        <spatial:domain spatial:id="nucleus_domain" spatial:domainType="nucleus_type"/>
        <spatial:domain spatial:id="plasma_membrane_domain" spatial:domainType="plasma_membrane_type"/>
        <spatial:domain spatial:id="nuclear_envelope_domain" spatial:domainType="nuclear_envelope_type"/>
      </spatial:listOfDomains>
      <spatial:listOfAdjacentDomains>
        <spatial:adjacentDomains spatial:id="plasma_membrane_cytosol" spatial:domain1="plasma_membrane_domain"
                                 spatial:domain2="cytosol_domain"/>
        <spatial:adjacentDomains spatial:id="plasma_membrane_medium" spatial:domain1="plasma_membrane_domain"
                                 spatial:domain2="medium_domain"/>
        <spatial:adjacentDomains spatial:id="nuclear_envelope_nucleus" spatial:domain1="nuclear_envelope_domain"
                                 spatial:domain2="nucleus_domain"/>
        <spatial:adjacentDomains spatial:id="nuclear_envelope_cytosol" spatial:domain1="nuclear_envelope_domain"
                                 spatial:domain2="cytosol_domain"/>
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
                      <apply><power/><apply><divide/><ci>x_axis</ci><cn>2</cn></apply><cn>2</cn></apply>
                      <apply><power/><apply><divide/><ci>y_axis</ci><cn>1.5</cn></apply><cn>2</cn></apply>
                    </apply>
                    <apply><power/><apply><divide/><ci>z_axis</ci><cn>1.1</cn></apply><cn>2</cn></apply>
                  </apply>
                  <cn>1</cn>
                </apply>
              </math>
            </spatial:analyticVolume>
            <spatial:analyticVolume spatial:id="nucleus_analyticVolume" spatial:domainType="nucleus_type"
                                    spatial:ordinal="2" spatial:functionType="layered">
              <math xmlns="http://www.w3.org/1998/Math/MathML">
                <apply>
                  <lt/>
                  <apply>
                    <plus/>
                    <apply>
                      <plus/>
                      <apply><power/><apply><minus/><ci>x_axis</ci><cn>0.4</cn></apply><cn>2</cn></apply>
                      <apply><power/><ci>y_axis</ci><cn>2</cn></apply>
                    </apply>
                    <apply><power/><ci>z_axis</ci><cn>2</cn></apply>
                  </apply>
                  <apply><power/><cn>0.7</cn><cn>2</cn></apply>
                </apply>
              </math>
            </spatial:analyticVolume>
          </spatial:listOfAnalyticVolumes>
        </spatial:analyticGeometry>
      </spatial:listOfGeometryDefinitions>
    </spatial:geometry>
  </model>
</sbml>
