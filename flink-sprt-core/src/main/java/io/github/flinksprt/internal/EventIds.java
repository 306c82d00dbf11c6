package io.github.flinksprt.internal;

import io.github.flinksprt.Result;
import java.util.HexFormat;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * The seed of a key's test, and the ids of its events. Frozen: consumers drop repeats by id across
 * upgrades, so no formula ever changes.
 */
public final class EventIds {
  private EventIds() {}

  /** The seed of one monitor's test on one key. */
  public static long seed(long jobSeed, String monitor, String key) {
    return Hashes.mix(Hashes.mix(Hashes.mix(0, jobSeed), monitor), key);
  }

  /**
   * The 32 hexadecimal digits that identify a result of the test with that seed and fingerprint.
   */
  public static String of(long seed, long fingerprint, String key, Result result) {
    long lineage = Hashes.mix(seed, fingerprint);
    return half(1, lineage, key, result) + half(2, lineage, key, result);
  }

  /** The id of a report on one treatment, after so many steps of the run with that seed. */
  public static String ofVerdict(long seed, long steps, String type, String arm) {
    HexFormat hex = HexFormat.of();
    return LongStream.of(5, 6)
        .mapToObj(
            salt ->
                hex.toHexDigits(
                    Hashes.mix(Hashes.mix(Hashes.mix(Hashes.mix(salt, seed), steps), type), arm)))
        .collect(Collectors.joining());
  }

  /** The id of the event that ends the alarm with that id. */
  public static String ofRecovery(String alarm) {
    HexFormat hex = HexFormat.of();
    return hex.toHexDigits(Hashes.mix(3, alarm)) + hex.toHexDigits(Hashes.mix(4, alarm));
  }

  private static String half(long salt, long lineage, String key, Result result) {
    long hash = Hashes.mix(Hashes.mix(salt, lineage), key);
    hash = Hashes.mix(Hashes.mix(hash, result.run()), result.seen());
    return HexFormat.of()
        .toHexDigits(Hashes.mix(Hashes.mix(hash, result.type().name()), result.arm().orElse("")));
  }
}
