/** A command's Spark session, and the places that it reads and writes. */
@NullMarked
package io.leafcast.spark.internal.session;

import org.jspecify.annotations.NullMarked;
