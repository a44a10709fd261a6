<!-- A quarter of an hour of random arrivals, in vehicles a second. East-west is the main road. -->
<routes>
    <flow id="west-east" from="from_west" to="to_east" end="900" probability="0.15" departSpeed="max"/>
    <flow id="west-south" from="from_west" to="to_south" end="900" probability="0.03" departSpeed="max"/>
    <flow id="east-west" from="from_east" to="to_west" end="900" probability="0.13" departSpeed="max"/>
    <flow id="east-north" from="from_east" to="to_north" end="900" probability="0.03" departSpeed="max"/>
    <flow id="north-south" from="from_north" to="to_south" end="900" probability="0.06" departSpeed="max"/>
    <flow id="north-west" from="from_north" to="to_west" end="900" probability="0.02" departSpeed="max"/>
    <flow id="south-north" from="from_south" to="to_north" end="900" probability="0.07" departSpeed="max"/>
    <flow id="south-east" from="from_south" to="to_east" end="900" probability="0.02" departSpeed="max"/>
</routes>
