<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <modelIdentification><name>End to end</name></modelIdentification>
  <objects>
    <objectClass>
      <name>HLAobjectRoot</name>
      <objectClass>
        <name>Thing</name>
        <attribute><name>state</name><order>TimeStamp</order></attribute>
      </objectClass>
    </objectClass>
  </objects>
  <interactions>
    <interactionClass>
      <name>HLAinteractionRoot</name>
      <interactionClass>
        <name>Stamped</name>
        <order>TimeStamp</order>
        <parameter><name>data</name></parameter>
      </interactionClass>
      <interactionClass>
        <name>Plain</name>
        <order>Receive</order>
        <parameter><name>data</name></parameter>
      </interactionClass>
    </interactionClass>
  </interactions>
</objectModel>
