/** Measures models on labelled rows. */
@NullMarked
package io.leafcast.report.internal.evaluation;

import org.jspecify.annotations.NullMarked;
