#!/bin/sh
# traffic.sh ROUNDS PAUSE: prints a reading of five sensors per round, as JSON Lines.
# sensor-3 reads high throughout, and sensor-5 falls after 300 rounds.
awk -v rounds="$1" -v pause="$2" 'BEGIN {
  srand(1)
  for (round = 0; round < rounds; round++) {
    for (sensor = 1; sensor <= 5; sensor++) {
      noise = -6
      for (i = 0; i < 12; i++) noise += rand()
      shift = sensor == 3 ? 1 : (sensor == 5 && round >= 300) ? -2 : 0
      printf "{\"sensor\":\"sensor-%d\",\"reading\":%.3f}\n", sensor, shift + noise
    }
    fflush()
    if (pause > 0) system("sleep " pause)
  }
}'
