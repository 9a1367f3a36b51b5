/** Scores a table on the executors, and writes the scores. */
@NullMarked
package io.leafcast.spark.internal.score;

import org.jspecify.annotations.NullMarked;
