<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <modelIdentification>
    <name>Circuit</name>
    <type>FOM</type>
    <version>1.0</version>
  </modelIdentification>
  <objects>
    <objectClass>
      <name>HLAobjectRoot</name>
      <objectClass>
        <name>Car</name>
        <sharing>PublishSubscribe</sharing>
        <attribute>
          <name>Laps</name>
          <dataType>HLAfloat64BE</dataType>
          <sharing>PublishSubscribe</sharing>
          <transportation>HLAbestEffort</transportation>
          <order>Receive</order>
          <semantics>How far it has driven. Only the latest value matters.</semantics>
        </attribute>
      </objectClass>
    </objectClass>
  </objects>
</objectModel>
