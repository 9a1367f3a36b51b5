/** Partitioned data, which lets the same code run in this JVM and on a cluster. */
@NullMarked
package io.leafcast.data.internal.shards;

import org.jspecify.annotations.NullMarked;
