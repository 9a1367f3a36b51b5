/** The definitions of a model's history features, and one event's values of them. */
@NullMarked
package io.leafcast.model.internal.history;

import org.jspecify.annotations.NullMarked;
