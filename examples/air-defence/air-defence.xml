<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <modelIdentification>
    <name>Air defence</name>
    <type>FOM</type>
    <version>1.0</version>
    <description>Aircraft, the reports of a radar, and the orders of a command post.</description>
  </modelIdentification>
  <objects>
    <objectClass>
      <name>HLAobjectRoot</name>
      <objectClass>
        <name>Aircraft</name>
        <sharing>PublishSubscribe</sharing>
        <semantics>Its object name is its callsign.</semantics>
        <attribute>
          <name>Position</name>
          <dataType>Position</dataType>
          <sharing>PublishSubscribe</sharing>
          <transportation>HLAreliable</transportation>
          <order>TimeStamp</order>
          <semantics>Sent every second.</semantics>
        </attribute>
        <attribute>
          <name>Transponder</name>
          <dataType>HLAboolean</dataType>
          <sharing>PublishSubscribe</sharing>
          <transportation>HLAreliable</transportation>
          <order>TimeStamp</order>
          <semantics>Whether it identifies itself. Sent once.</semantics>
        </attribute>
      </objectClass>
    </objectClass>
  </objects>
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>TrackReport</name>
        <sharing>PublishSubscribe</sharing>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>The radar has seen a change that matters.</semantics>
        <parameter>
          <name>Callsign</name>
          <dataType>HLAASCIIstring</dataType>
          <semantics>The aircraft's object name.</semantics>
        </parameter>
        <parameter>
          <name>Event</name>
          <dataType>TrackEvent</dataType>
          <semantics>What has changed.</semantics>
        </parameter>
        <parameter>
          <name>Range</name>
          <dataType>Kilometres</dataType>
          <semantics>From the radar.</semantics>
        </parameter>
        <parameter>
          <name>Friendly</name>
          <dataType>HLAboolean</dataType>
          <semantics>Whether its transponder answers.</semantics>
        </parameter>
      </interactionClass>
      <interactionClass>
        <name>Order</name>
        <transportation>HLAreliable</transportation>
        <order>TimeStamp</order>
        <semantics>What the command post does about an aircraft.</semantics>
        <parameter>
          <name>Target</name>
          <dataType>HLAASCIIstring</dataType>
          <semantics>The aircraft's object name.</semantics>
        </parameter>
        <interactionClass>
          <name>Warning</name>
          <sharing>PublishSubscribe</sharing>
          <transportation>HLAreliable</transportation>
          <order>TimeStamp</order>
          <semantics>A call by radio to turn back.</semantics>
        </interactionClass>
        <interactionClass>
          <name>Intercept</name>
          <sharing>PublishSubscribe</sharing>
          <transportation>HLAreliable</transportation>
          <order>TimeStamp</order>
          <semantics>A missile arrives, at the time of the interaction.</semantics>
        </interactionClass>
      </interactionClass>
    </interactionClass>
  </interactions>
  <dataTypes>
    <simpleDataTypes>
      <simpleData>
        <name>Kilometres</name>
        <representation>HLAfloat64BE</representation>
        <units>km</units>
      </simpleData>
    </simpleDataTypes>
    <enumeratedDataTypes>
      <enumeratedData>
        <name>TrackEvent</name>
        <representation>HLAinteger32BE</representation>
        <enumerator><name>Detected</name><value>0</value></enumerator>
        <enumerator><name>Close</name><value>1</value></enumerator>
        <enumerator><name>Left</name><value>2</value></enumerator>
        <enumerator><name>Vanished</name><value>3</value></enumerator>
      </enumeratedData>
    </enumeratedDataTypes>
    <fixedRecordDataTypes>
      <fixedRecordData>
        <name>Position</name>
        <encoding>HLAfixedRecord</encoding>
        <semantics>From the radar.</semantics>
        <field><name>East</name><dataType>Kilometres</dataType></field>
        <field><name>North</name><dataType>Kilometres</dataType></field>
      </fixedRecordData>
    </fixedRecordDataTypes>
  </dataTypes>
</objectModel>
