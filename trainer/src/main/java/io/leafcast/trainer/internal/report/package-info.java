/** What a model says of a table, and what it says of itself. */
@NullMarked
package io.leafcast.trainer.internal.report;

import org.jspecify.annotations.NullMarked;
