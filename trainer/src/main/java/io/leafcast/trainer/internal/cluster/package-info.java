/** What the commands know of Spark, which is on the class path only when they need it. */
@NullMarked
package io.leafcast.trainer.internal.cluster;

import org.jspecify.annotations.NullMarked;
