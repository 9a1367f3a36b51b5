package io.leafcast.model;

/**
 * How far one column moved a row's margin away from that of an average row.
 *
 * @param column the column's name
 * @param contribution the change in log-odds; above 0 where the column raised the probability
 */
public record Reason(String column, double contribution) {}
