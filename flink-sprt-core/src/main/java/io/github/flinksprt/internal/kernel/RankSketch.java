package io.github.flinksprt.internal.kernel;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Exact smoothed conformal ranks in constant memory.
 *
 * <p>The {@code t - 1} past scores, ties broken at random, leave {@code t} slots for the next one,
 * and under exchangeability it takes each with equal chance, whatever the past ranks were. The
 * sketch keeps some scores as cuts, with the number of slots below each. A new score is located
 * between two cuts and given a uniform place among the slots there, so its rank share is exactly
 * uniform and independent of the past. Which cuts are kept depends on ranks alone; a look at values
 * would spoil that.
 *
 * <p>A gap of several slots can never gain a cut. So the highest and the lowest score always stay
 * cuts, and a new extreme gets its true rank however old the sketch is.
 */
final class RankSketch {
  /**
   * Twice as many would shorten delays by a few percent, and double the state that each event reads
   * and writes.
   */
  private static final int KEPT = 32;

  /** One more than are kept, so that a new cut can stand among the others while one is chosen. */
  private static final int ROOM = KEPT + 1;

  /**
   * A cut's rank is its own cell plus that of its block, so that raising all ranks above a gap
   * writes 11 cells and not 32.
   */
  private static final int BLOCK = 8;

  /**
   * An outermost gap that holds more than one in so many scores hides the extremes that bets look
   * for.
   */
  private static final int BLIND = 2500;

  private static final int BLOCKS = KEPT / BLOCK;

  // The cells. The last three are columns, with a place for each cut.
  private static final int SLOTS = 0;
  private static final int CUTS = 1;
  private static final int BLOCK_RANKS = 2;
  private static final int RANKS = BLOCK_RANKS + BLOCKS;
  private static final int SCORES = RANKS + ROOM;
  private static final int TIES = SCORES + ROOM;
  static final int CELLS = TIES + ROOM;

  private static final double[] ZEROS_THEN_ONES =
      IntStream.range(0, 2 * BLOCK).mapToDouble(i -> i < BLOCK ? 0 : 1).toArray();

  private final int slots;
  private final int cuts;
  private final int scores;
  private final int ties;
  private final int blocks;
  private final int ranks;

  /** A sketch in the {@link #CELLS} cells from {@code first} on. */
  RankSketch(int first) {
    slots = first + SLOTS;
    cuts = first + CUTS;
    blocks = first + BLOCK_RANKS;
    ranks = first + RANKS;
    scores = first + SCORES;
    ties = first + TIES;
  }

  void clear(double[] cells) {
    Arrays.fill(cells, slots, slots + CELLS, 0);
    cells[slots] = 1;
  }

  /**
   * Adds a score and returns its rank share in (0, 1]: near 1 for a large score.
   *
   * @param tie a uniform draw that orders equal scores
   * @param theta an independent uniform draw
   */
  double add(double[] cells, double score, double tie, double theta) {
    int count = (int) cells[cuts];
    int gap = gapOf(cells, count, score + 0.0, tie);
    double total = cells[slots];
    double below = gap == 0 ? 0 : rank(cells, gap - 1);
    double size = (gap == count ? total : rank(cells, gap)) - below;
    if (gap < count) {
      raiseFrom(cells, gap);
    }
    cells[slots]++;
    if (size == 1) {
      insert(cells, gap, score + 0.0, tie, below + 1);
    }
    if (size > 1 && (gap == 0 || gap == count) && size > total / BLIND) {
      // State format 1 could lose its outermost cuts. Starting afresh depends on ranks alone, and
      // the order among later scores is independent of those, so the shares stay exact.
      clear(cells);
    }
    return (below + theta * size) / total;
  }

  /** The median of the scores, between the two cuts around it. NaN without cuts. */
  double median(double[] cells) {
    int count = (int) cells[cuts];
    double middle = cells[slots] / 2;
    int above = 0;
    while (above < count - 1 && rank(cells, above) < middle) {
      above++;
    }
    if (above == 0) {
      return count == 0 ? Double.NaN : cells[scores];
    }
    double low = cells[scores + above - 1];
    double high = cells[scores + above];
    double share =
        Math.min(
            1, (middle - rank(cells, above - 1)) / (rank(cells, above) - rank(cells, above - 1)));
    return low == high ? low : (1 - share) * low + share * high;
  }

  /** The mean of the scores, with each taken for the nearest cut by rank. */
  double mean(double[] cells) {
    int count = (int) cells[cuts];
    double total = cells[slots] - 1;
    double mean = 0;
    double from = 0;
    for (int cut = 0; cut < count; cut++) {
      double to = cut == count - 1 ? total : (rank(cells, cut) + rank(cells, cut + 1) - 1) / 2;
      mean += (to - from) / total * cells[scores + cut];
      from = to;
    }
    return mean;
  }

  private double rank(double[] cells, int cut) {
    return cells[ranks + cut] + cells[blocks + cut / BLOCK];
  }

  /** Adding zeros is quicker than loops whose lengths no processor can predict. */
  private void raiseFrom(double[] cells, int cut) {
    int block = cut / BLOCK;
    int first = ranks + block * BLOCK;
    int steps = BLOCK - cut % BLOCK;
    for (int i = 0; i < BLOCK; i++) {
      cells[first + i] += ZEROS_THEN_ONES[steps + i];
    }
    for (int i = 1; i < BLOCKS; i++) {
      cells[blocks + i] += ZEROS_THEN_ONES[BLOCK - 1 - block + i];
    }
  }

  /** How many cuts lie below the score. Adding 0.0 has removed the negative zero from both. */
  private int gapOf(double[] cells, int count, double score, double tie) {
    int gap = 0;
    if (count == KEPT) {
      // Written out for 32 cuts: three rounds of comparisons that run side by side, where halving
      // would take five.
      gap = 8 * (below(cells, 7, score) + below(cells, 15, score) + below(cells, 23, score));
      gap +=
          2
              * (below(cells, gap + 1, score)
                  + below(cells, gap + 3, score)
                  + below(cells, gap + 5, score));
      gap += below(cells, gap, score);
      if (cells[scores + gap] > score) {
        return gap;
      }
    }
    for (int end = count; gap < end; ) {
      int middle = (gap + end) >>> 1;
      double cut = cells[scores + middle];
      if (cut < score || (cut == score && cells[ties + middle] < tie)) {
        gap = middle + 1;
      } else {
        end = middle;
      }
    }
    return gap;
  }

  /**
   * 1 if the cut lies below the score. The sign bit replaces a branch that random scores would make
   * unpredictable.
   */
  private int below(double[] cells, int cut, double score) {
    return (int) (Double.doubleToRawLongBits(cells[scores + cut] - score) >>> 63);
  }

  /** A score that fell in a gap of one slot has a known rank, and becomes a cut. */
  private void insert(double[] cells, int place, double score, double tie, double rank) {
    int count = (int) cells[cuts];
    for (int cut = 0; cut < count; cut++) {
      cells[ranks + cut] = rank(cells, cut);
    }
    Arrays.fill(cells, blocks, blocks + BLOCKS, 0);
    shift(cells, place, place + 1, count - place);
    cells[scores + place] = score;
    cells[ties + place] = tie;
    cells[ranks + place] = rank;
    if (count < KEPT) {
      cells[cuts]++;
    } else {
      int dropped = leastMissed(cells);
      shift(cells, dropped + 1, dropped, KEPT - dropped);
    }
  }

  /** The inner cut whose two gaps are smallest for their distance from the nearer end. */
  private int leastMissed(double[] cells) {
    double total = cells[slots];
    // No bet distinguishes tail chances below 1 in 20,000, so the sketch keeps no finer cuts.
    double finest = total / 20_000;
    int best = 1;
    double least = Double.POSITIVE_INFINITY;
    for (int i = 1; i < KEPT; i++) {
      double rank = cells[ranks + i];
      double joint = cells[ranks + i + 1] - cells[ranks + i - 1];
      double fromEnd = 2 * rank < total ? rank : total - rank;
      double loss = joint / (fromEnd > finest ? fromEnd : finest);
      if (loss < least) {
        least = loss;
        best = i;
      }
    }
    return best;
  }

  private void shift(double[] cells, int from, int to, int length) {
    for (int column = ranks; column <= ties; column += ROOM) {
      System.arraycopy(cells, column + from, cells, column + to, length);
    }
  }
}
