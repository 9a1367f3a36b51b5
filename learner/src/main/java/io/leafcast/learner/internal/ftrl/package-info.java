/** Learns a linear layer from examples with FTRL-Proximal, and saves what it has learnt. */
@NullMarked
package io.leafcast.learner.internal.ftrl;

import org.jspecify.annotations.NullMarked;
