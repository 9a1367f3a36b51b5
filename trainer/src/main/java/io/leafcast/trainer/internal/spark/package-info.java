/** What the trainer needs of Spark, which a separate module provides. */
@NullMarked
package io.leafcast.trainer.internal.spark;

import org.jspecify.annotations.NullMarked;
