/** Derived fields: typed expressions over a row's other fields, with SQL's rules for nulls. */
@NullMarked
package io.leafcast.model.internal.expression;

import org.jspecify.annotations.NullMarked;
