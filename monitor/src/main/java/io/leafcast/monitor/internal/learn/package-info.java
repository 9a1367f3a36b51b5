/** Learning from examples: the linear layer online, and the rows for retraining the trees. */
@NullMarked
package io.leafcast.monitor.internal.learn;

import org.jspecify.annotations.NullMarked;
