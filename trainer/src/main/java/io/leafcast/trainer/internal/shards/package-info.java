/** Data in parts, so that one training code runs in this JVM and on a cluster. */
@NullMarked
package io.leafcast.trainer.internal.shards;

import org.jspecify.annotations.NullMarked;
