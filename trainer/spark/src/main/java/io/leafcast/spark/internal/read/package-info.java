/** Reads files and DataFrames as tables on the executors. */
@NullMarked
package io.leafcast.spark.internal.read;

import org.jspecify.annotations.NullMarked;
