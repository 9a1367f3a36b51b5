/** Training and measuring period by period, as production would have. */
@NullMarked
package io.leafcast.trainer.internal.backtest;

import org.jspecify.annotations.NullMarked;
