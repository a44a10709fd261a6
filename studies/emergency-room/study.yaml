# A slow model and a small budget: staff and beds for an emergency room, against what it has today.
name: emergency-room

variables:
  nurses: {min: 1, max: 4}
  beds: {min: 8, max: 30}
  day_doctors: {min: 2, max: 8}
  night_doctors: {min: 1, max: 6}

simulator:
  python: ward.py:simulate

objective:  # thousands of dollars a year, with a price on each minute's mean wait and each patient who leaves
  minimize: 300*nurses + 40*beds + 550*(day_doctors + night_doctors) + 45*wait + left_unseen

current: {nurses: 3, beds: 12, day_doctors: 4, night_doctors: 3}

budget: 120
