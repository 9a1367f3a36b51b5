/** The Spark settings, and the interface that the separate Spark module implements. */
@NullMarked
package io.leafcast.trainer.internal.spark;

import org.jspecify.annotations.NullMarked;
