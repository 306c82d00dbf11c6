/**
 * The SPRT whose error rates are exactly alpha and beta, which has the least mean sample size of
 * any test (Wald and Wolfowitz, <i>Optimum character of the sequential probability ratio test</i>).
 * Its thresholds are solved for, and then certified by an upper bound on each error rate.
 */
@NullMarked
package io.github.flinksprt.internal.optimal;

import org.jspecify.annotations.NullMarked;
