# Green times at a four-way junction in the SUMO traffic simulator, with no wrapper script.
# It needs the `sumo` extra. After a change to the roads, rebuild the network:
#   netconvert -n junction.nod.xml -e junction.edg.xml --no-turnarounds -o junction.net.xml
name: traffic-lights

variables:  # seconds
  green_north_south: {min: 5, max: 60, increment: 5}
  green_east_west: {min: 5, max: 60, increment: 5}

simulator:
  command: >
    sumo --net-file junction.net.xml --route-files traffic.rou.xml
    --additional-files {workdir}/lights.add.xml --seed {seed}
    --duration-log.statistics --duration-log.disable --no-step-log --xml-validation never
  templates: [lights.add.xml]
  outputs:  # from the statistics that SUMO prints at the end; means for each vehicle
    time_loss: {pattern: '^Statistics[\s\S]*?TimeLoss: (\S+)'}  # not that of pedestrians or bicycles
    depart_delay: {pattern: '^Statistics[\s\S]*?DepartDelay: (\S+)'}
  timeout: 1m

objective:  # seconds lost on the road, and in a queue that reaches beyond it
  minimize: time_loss + depart_delay

search:
  replications: 200
  start:
    - {green_north_south: 30, green_east_west: 30}

selection:
  delta: 1
