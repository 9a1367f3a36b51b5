/** Partitioned data, which lets the same training code run in this JVM and on a cluster. */
@NullMarked
package io.leafcast.trainer.internal.shards;

import org.jspecify.annotations.NullMarked;
