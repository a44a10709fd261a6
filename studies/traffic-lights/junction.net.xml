<?xml version="1.0" encoding="UTF-8"?>

<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="300.00,300.00" convBoundary="0.00,0.00,600.00,600.00" origBoundary="-300.00,-300.00,300.00,300.00" projParameter="!"/>

    <edge id=":centre_0" function="internal">
        <lane id=":centre_0_0" index="0" speed="6.51" length="9.03" shape="298.40,307.20 298.05,304.75 297.00,303.00 295.25,301.95 292.80,301.60"/>
    </edge>
    <edge id=":centre_1" function="internal">
        <lane id=":centre_1_0" index="0" speed="13.90" length="14.40" shape="298.40,307.20 298.40,292.80"/>
    </edge>
    <edge id=":centre_2" function="internal">
        <lane id=":centre_2_0" index="0" speed="8.00" length="4.07" shape="298.40,307.20 298.95,303.35 299.04,303.20"/>
    </edge>
    <edge id=":centre_12" function="internal">
        <lane id=":centre_12_0" index="0" speed="8.00" length="10.13" shape="299.04,303.20 300.60,300.60 303.35,298.95 307.20,298.40"/>
    </edge>
    <edge id=":centre_3" function="internal">
        <lane id=":centre_3_0" index="0" speed="6.51" length="9.03" shape="307.20,301.60 304.75,301.95 303.00,303.00 301.95,304.75 301.60,307.20"/>
    </edge>
    <edge id=":centre_4" function="internal">
        <lane id=":centre_4_0" index="0" speed="13.90" length="14.40" shape="307.20,301.60 292.80,301.60"/>
    </edge>
    <edge id=":centre_5" function="internal">
        <lane id=":centre_5_0" index="0" speed="8.00" length="4.07" shape="307.20,301.60 303.35,301.05 303.20,300.96"/>
    </edge>
    <edge id=":centre_13" function="internal">
        <lane id=":centre_13_0" index="0" speed="8.00" length="10.13" shape="303.20,300.96 300.60,299.40 298.95,296.65 298.40,292.80"/>
    </edge>
    <edge id=":centre_6" function="internal">
        <lane id=":centre_6_0" index="0" speed="6.51" length="9.03" shape="301.60,292.80 301.95,295.25 303.00,297.00 304.75,298.05 307.20,298.40"/>
    </edge>
    <edge id=":centre_7" function="internal">
        <lane id=":centre_7_0" index="0" speed="13.90" length="14.40" shape="301.60,292.80 301.60,307.20"/>
    </edge>
    <edge id=":centre_8" function="internal">
        <lane id=":centre_8_0" index="0" speed="8.00" length="4.07" shape="301.60,292.80 301.05,296.65 300.96,296.80"/>
    </edge>
    <edge id=":centre_14" function="internal">
        <lane id=":centre_14_0" index="0" speed="8.00" length="10.13" shape="300.96,296.80 299.40,299.40 296.65,301.05 292.80,301.60"/>
    </edge>
    <edge id=":centre_9" function="internal">
        <lane id=":centre_9_0" index="0" speed="6.51" length="9.03" shape="292.80,298.40 295.25,298.05 297.00,297.00 298.05,295.25 298.40,292.80"/>
    </edge>
    <edge id=":centre_10" function="internal">
        <lane id=":centre_10_0" index="0" speed="13.90" length="14.40" shape="292.80,298.40 307.20,298.40"/>
    </edge>
    <edge id=":centre_11" function="internal">
        <lane id=":centre_11_0" index="0" speed="8.00" length="4.07" shape="292.80,298.40 296.65,298.95 296.80,299.04"/>
    </edge>
    <edge id=":centre_15" function="internal">
        <lane id=":centre_15_0" index="0" speed="8.00" length="10.13" shape="296.80,299.04 299.40,300.60 301.05,303.35 301.60,307.20"/>
    </edge>

    <edge id="from_east" from="east" to="centre" priority="-1">
        <lane id="from_east_0" index="0" speed="13.90" length="292.80" shape="600.00,301.60 307.20,301.60"/>
    </edge>
    <edge id="from_north" from="north" to="centre" priority="-1">
        <lane id="from_north_0" index="0" speed="13.90" length="292.80" shape="298.40,600.00 298.40,307.20"/>
    </edge>
    <edge id="from_south" from="south" to="centre" priority="-1">
        <lane id="from_south_0" index="0" speed="13.90" length="292.80" shape="301.60,0.00 301.60,292.80"/>
    </edge>
    <edge id="from_west" from="west" to="centre" priority="-1">
        <lane id="from_west_0" index="0" speed="13.90" length="292.80" shape="0.00,298.40 292.80,298.40"/>
    </edge>
    <edge id="to_east" from="centre" to="east" priority="-1">
        <lane id="to_east_0" index="0" speed="13.90" length="292.80" shape="307.20,298.40 600.00,298.40"/>
    </edge>
    <edge id="to_north" from="centre" to="north" priority="-1">
        <lane id="to_north_0" index="0" speed="13.90" length="292.80" shape="301.60,307.20 301.60,600.00"/>
    </edge>
    <edge id="to_south" from="centre" to="south" priority="-1">
        <lane id="to_south_0" index="0" speed="13.90" length="292.80" shape="298.40,292.80 298.40,0.00"/>
    </edge>
    <edge id="to_west" from="centre" to="west" priority="-1">
        <lane id="to_west_0" index="0" speed="13.90" length="292.80" shape="292.80,301.60 0.00,301.60"/>
    </edge>

    <tlLogic id="centre" type="static" programID="0" offset="0">
        <phase duration="42" state="GGgrrrGGgrrr"/>
        <phase duration="3"  state="yyyrrryyyrrr"/>
        <phase duration="42" state="rrrGGgrrrGGg"/>
        <phase duration="3"  state="rrryyyrrryyy"/>
    </tlLogic>

    <junction id="centre" type="traffic_light" x="300.00" y="300.00" incLanes="from_north_0 from_east_0 from_south_0 from_west_0" intLanes=":centre_0_0 :centre_1_0 :centre_12_0 :centre_3_0 :centre_4_0 :centre_13_0 :centre_6_0 :centre_7_0 :centre_14_0 :centre_9_0 :centre_10_0 :centre_15_0" shape="296.80,307.20 303.20,307.20 303.64,304.98 304.20,304.20 304.98,303.64 305.98,303.31 307.20,303.20 307.20,296.80 304.98,296.36 304.20,295.80 303.64,295.02 303.31,294.02 303.20,292.80 296.80,292.80 296.36,295.02 295.80,295.80 295.02,296.36 294.02,296.69 292.80,296.80 292.80,303.20 295.02,303.64 295.80,304.20 296.36,304.98 296.69,305.98">
        <request index="0"  response="000000000000" foes="000100010000" cont="0"/>
        <request index="1"  response="100000100000" foes="111100110000" cont="0"/>
        <request index="2"  response="100111100000" foes="110111110000" cont="1"/>
        <request index="3"  response="000010000000" foes="100010000000" cont="0"/>
        <request index="4"  response="000110000111" foes="100110000111" cont="0"/>
        <request index="5"  response="111110000110" foes="111110000110" cont="1"/>
        <request index="6"  response="000000000000" foes="010000000100" cont="0"/>
        <request index="7"  response="100000100000" foes="110000111100" cont="0"/>
        <request index="8"  response="100000100011" foes="110000110111" cont="1"/>
        <request index="9"  response="000000000010" foes="000000100010" cont="0"/>
        <request index="10" response="000111000110" foes="000111100110" cont="0"/>
        <request index="11" response="000110011110" foes="000110111110" cont="1"/>
    </junction>
    <junction id="east" type="dead_end" x="600.00" y="300.00" incLanes="to_east_0" intLanes="" shape="600.00,300.00 600.00,296.80 600.00,300.00"/>
    <junction id="north" type="dead_end" x="300.00" y="600.00" incLanes="to_north_0" intLanes="" shape="300.00,600.00 303.20,600.00 300.00,600.00"/>
    <junction id="south" type="dead_end" x="300.00" y="0.00" incLanes="to_south_0" intLanes="" shape="300.00,0.00 296.80,0.00 300.00,0.00"/>
    <junction id="west" type="dead_end" x="0.00" y="300.00" incLanes="to_west_0" intLanes="" shape="0.00,300.00 0.00,303.20 0.00,300.00"/>

    <junction id=":centre_12_0" type="internal" x="299.04" y="303.20" incLanes=":centre_2_0 from_south_0" intLanes=":centre_4_0 :centre_5_0 :centre_6_0 :centre_7_0 :centre_10_0 :centre_11_0"/>
    <junction id=":centre_13_0" type="internal" x="303.20" y="300.96" incLanes=":centre_5_0 from_west_0" intLanes=":centre_1_0 :centre_2_0 :centre_7_0 :centre_8_0 :centre_9_0 :centre_10_0"/>
    <junction id=":centre_14_0" type="internal" x="300.96" y="296.80" incLanes=":centre_8_0 from_north_0" intLanes=":centre_0_0 :centre_1_0 :centre_4_0 :centre_5_0 :centre_10_0 :centre_11_0"/>
    <junction id=":centre_15_0" type="internal" x="296.80" y="299.04" incLanes=":centre_11_0 from_east_0" intLanes=":centre_1_0 :centre_2_0 :centre_3_0 :centre_4_0 :centre_7_0 :centre_8_0"/>

    <connection from="from_east" to="to_north" fromLane="0" toLane="0" via=":centre_3_0" tl="centre" linkIndex="3" dir="r" state="o"/>
    <connection from="from_east" to="to_west" fromLane="0" toLane="0" via=":centre_4_0" tl="centre" linkIndex="4" dir="s" state="o"/>
    <connection from="from_east" to="to_south" fromLane="0" toLane="0" via=":centre_5_0" tl="centre" linkIndex="5" dir="l" state="o"/>
    <connection from="from_north" to="to_west" fromLane="0" toLane="0" via=":centre_0_0" tl="centre" linkIndex="0" dir="r" state="O"/>
    <connection from="from_north" to="to_south" fromLane="0" toLane="0" via=":centre_1_0" tl="centre" linkIndex="1" dir="s" state="O"/>
    <connection from="from_north" to="to_east" fromLane="0" toLane="0" via=":centre_2_0" tl="centre" linkIndex="2" dir="l" state="o"/>
    <connection from="from_south" to="to_east" fromLane="0" toLane="0" via=":centre_6_0" tl="centre" linkIndex="6" dir="r" state="O"/>
    <connection from="from_south" to="to_north" fromLane="0" toLane="0" via=":centre_7_0" tl="centre" linkIndex="7" dir="s" state="O"/>
    <connection from="from_south" to="to_west" fromLane="0" toLane="0" via=":centre_8_0" tl="centre" linkIndex="8" dir="l" state="o"/>
    <connection from="from_west" to="to_south" fromLane="0" toLane="0" via=":centre_9_0" tl="centre" linkIndex="9" dir="r" state="o"/>
    <connection from="from_west" to="to_east" fromLane="0" toLane="0" via=":centre_10_0" tl="centre" linkIndex="10" dir="s" state="o"/>
    <connection from="from_west" to="to_north" fromLane="0" toLane="0" via=":centre_11_0" tl="centre" linkIndex="11" dir="l" state="o"/>

    <connection from=":centre_0" to="to_west" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":centre_1" to="to_south" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":centre_2" to="to_east" fromLane="0" toLane="0" via=":centre_12_0" dir="l" state="m"/>
    <connection from=":centre_12" to="to_east" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":centre_3" to="to_north" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":centre_4" to="to_west" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":centre_5" to="to_south" fromLane="0" toLane="0" via=":centre_13_0" dir="l" state="m"/>
    <connection from=":centre_13" to="to_south" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":centre_6" to="to_east" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":centre_7" to="to_north" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":centre_8" to="to_west" fromLane="0" toLane="0" via=":centre_14_0" dir="l" state="m"/>
    <connection from=":centre_14" to="to_west" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":centre_9" to="to_south" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":centre_10" to="to_east" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":centre_11" to="to_north" fromLane="0" toLane="0" via=":centre_15_0" dir="l" state="m"/>
    <connection from=":centre_15" to="to_north" fromLane="0" toLane="0" dir="l" state="M"/>

</net>
