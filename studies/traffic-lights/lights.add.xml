<!-- A template: Seeker fills in the green times, in a copy for each replication. -->
<additional>
    <tlLogic id="centre" type="static" programID="seeker">
        <phase duration="{green_north_south}" state="GGgrrrGGgrrr"/>
        <phase duration="4" state="yyyrrryyyrrr"/>
        <phase duration="{green_east_west}" state="rrrGGgrrrGGg"/>
        <phase duration="4" state="rrryyyrrryyy"/>
    </tlLogic>
</additional>
