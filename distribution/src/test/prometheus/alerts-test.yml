# For: promtool test rules
rule_files: [../../../../config/prometheus/alerts.yml]
tests:
  - name: a stall fires at once, and ends with it
    interval: 1m
    input_series:
      - {series: 'leafcast_stalled{instance="a"}', values: 0 0 1 0}
    alert_rule_test:
      - {eval_time: 1m, alertname: LeafcastScoringStalled}
      - eval_time: 2m
        alertname: LeafcastScoringStalled
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "Events wait and nothing is committed. The scorer's log names the likely cause."}
      - {eval_time: 3m, alertname: LeafcastScoringStalled}
  - name: a stall of the history fires at once
    interval: 1m
    input_series:
      - {series: 'leafcast_history_stalled{instance="a"}', values: 0 0 1}
    alert_rule_test:
      - {eval_time: 1m, alertname: LeafcastHistoryStalled}
      - eval_time: 2m
        alertname: LeafcastHistoryStalled
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "Events wait for their history and none is written. See: leafcast doctor"}
  - name: lost events fire for 15 minutes, also when the first scrape already has them
    interval: 1m
    input_series:
      - {series: 'leafcast_lost_events_total{instance="a"}', values: 17x30 20x30}
      - {series: 'leafcast_lost_events_total{instance="b"}', values: 0x60}
    alert_rule_test:
      - eval_time: 1m
        alertname: LeafcastEventsLost
        exp_alerts: &lost
          - exp_labels: {instance: a}
            exp_annotations: {summary: Retention removed events before they were scored.}
      - {eval_time: 20m, alertname: LeafcastEventsLost}
      - {eval_time: 32m, alertname: LeafcastEventsLost, exp_alerts: *lost}
      - {eval_time: 50m, alertname: LeafcastEventsLost}
