package io.github.flinksprt.internal;

/**
 * Hashes that seeds, fingerprints and random draws come from. Frozen: stored state depends on their
 * values.
 */
public final class Hashes {
  private static final long GOLDEN = 0x9e3779b97f4a7c15L;

  private Hashes() {}

  /** Folds a number into a hash, by SplitMix64's output function. */
  public static long mix(long hash, long value) {
    long z = hash + (value + 1) * GOLDEN;
    z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  /** Folds a text into a hash. */
  public static long mix(long hash, String text) {
    long result = mix(hash, text.length());
    for (int i = 0; i < text.length(); i++) {
      result = mix(result, text.charAt(i));
    }
    return result;
  }

  /**
   * The entropy of a key's observation: four consecutive places in a SplitMix64 sequence that its
   * seed chooses.
   */
  public static long entropy(long seed, long position) {
    // Scrambled, or data from a SplittableRandom with the same seed would be these very draws.
    return (seed + 1) * 0xd1342543de82ef95L + 4 * position * GOLDEN;
  }

  /**
   * A uniform draw strictly inside (0, 1); each {@code stream} from 0 to 3 gives an independent
   * one.
   */
  public static double uniform(long entropy, int stream) {
    return ((double) (mix(entropy, stream) >>> 12) + 0.5) * 0x1p-52;
  }
}
