/** Leafcast's scoring kernel as a stage of Spark ML. */
@NullMarked
package io.leafcast.spark;

import org.jspecify.annotations.NullMarked;
