/** Reads a table into labelled examples, and splits them for fitting, tuning and testing. */
@NullMarked
package io.leafcast.trainer.internal.dataset;

import org.jspecify.annotations.NullMarked;
