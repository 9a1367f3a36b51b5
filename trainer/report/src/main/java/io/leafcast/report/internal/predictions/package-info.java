/** Writes the scores of a table. */
@NullMarked
package io.leafcast.report.internal.predictions;

import org.jspecify.annotations.NullMarked;
