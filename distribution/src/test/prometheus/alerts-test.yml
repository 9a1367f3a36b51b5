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
  - name: a service that does not answer
    interval: 1m
    input_series:
      - {series: 'up{job="leafcast",instance="a"}', values: 1 1 0x9}
    alert_rule_test:
      - {eval_time: 3m, alertname: LeafcastDown}
      - eval_time: 5m
        alertname: LeafcastDown
        exp_alerts:
          - exp_labels: {job: leafcast, instance: a}
            exp_annotations: {summary: "a does not answer."}
  - name: scoring two minutes late
    interval: 1m
    input_series:
      - {series: 'leafcast_lag_seconds_sum{instance="a"}', values: 0+10x10 1300+1200x20}
      - {series: 'leafcast_lag_seconds_count{instance="a"}', values: 0+10x31}
    alert_rule_test:
      - {eval_time: 10m, alertname: LeafcastScoringLags}
      - eval_time: 25m
        alertname: LeafcastScoringLags
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "Events are scored more than a minute late."}
  - name: a twentieth of the events are dead letters
    interval: 1m
    input_series:
      - {series: 'leafcast_dead_letters_total{instance="a"}', values: 0x10 5+5x20}
      - {series: 'leafcast_scored_total{instance="a"}', values: 0+100x31}
    alert_rule_test:
      - {eval_time: 10m, alertname: LeafcastDeadLetters}
      - eval_time: 25m
        alertname: LeafcastDeadLetters
        exp_alerts:
          - exp_labels: {}
            exp_annotations: {summary: "More than 1% of events cannot be scored. See: leafcast tail dead-letters"}
  - name: the model topic cannot be read
    interval: 1m
    input_series:
      - {series: 'leafcast_model_topic_read_age_seconds{instance="a"}', values: 0 0 60+60x5}
    alert_rule_test:
      - {eval_time: 1m, alertname: LeafcastModelTopicUnread}
      - eval_time: 4m
        alertname: LeafcastModelTopicUnread
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "Scoring waits, because the model topic cannot be read."}
  - name: a version fails to load
    interval: 1m
    input_series:
      - {series: 'leafcast_failed_loads_total{instance="a"}', values: 0 0 0 1x30}
    alert_rule_test:
      - {eval_time: 2m, alertname: LeafcastVersionUnloadable}
      - {eval_time: 25m, alertname: LeafcastVersionUnloadable}
      - eval_time: 5m
        alertname: LeafcastVersionUnloadable
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "A version cannot be loaded, and the one before it serves."}
  - name: twice as many positives are predicted as observed
    interval: 1m
    input_series:
      - {series: 'leafcast_pooled_calibration{instance="a"}', values: 0.97x20 2x20}
    alert_rule_test:
      - {eval_time: 20m, alertname: LeafcastMiscalibrated}
      - eval_time: 38m
        alertname: LeafcastMiscalibrated
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "The scores are off by half, or labels are missing."}
  - name: drift in a large window, and not in a small one
    interval: 1m
    input_series:
      - {series: 'leafcast_score_drift{instance="a",version="2"}', values: 0.4x50}
      - {series: 'leafcast_window_scored{instance="a",version="2"}', values: 100x20 5000x29}
    alert_rule_test:
      - {eval_time: 20m, alertname: LeafcastScoresDrift}
      - eval_time: 40m
        alertname: LeafcastScoresDrift
        exp_alerts:
          - exp_labels: {instance: a, version: "2"}
            exp_annotations: {summary: "The scores of version 2 are unlike those of its training."}
  - name: clicks stop while events flow
    interval: 1m
    input_series:
      - {series: 'leafcast_monitor_last_label_age_seconds{instance="a"}', values: 0+60x30}
      - {series: 'leafcast_monitor_label_wait_seconds{instance="a"}', values: 600x30}
      - {series: 'leafcast_monitor_last_event_age_seconds{instance="a"}', values: 1x30}
      - {series: 'leafcast_monitor_last_label_age_seconds{instance="idle"}', values: 0+60x30}
      - {series: 'leafcast_monitor_label_wait_seconds{instance="idle"}', values: 600x30}
      - {series: 'leafcast_monitor_last_event_age_seconds{instance="idle"}', values: 0+60x30}
    alert_rule_test:
      - {eval_time: 14m, alertname: LeafcastLabelFeedDead}
      - eval_time: 17m
        alertname: LeafcastLabelFeedDead
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "Events flow, but labels have stopped."}
  - name: chargebacks may rest for two days but not for four
    interval: 1m
    input_series:
      - {series: 'leafcast_monitor_last_label_age_seconds{instance="a"}', values: 172800 345600}
      - {series: 'leafcast_monitor_label_wait_seconds{instance="a"}', values: 5184000x1}
      - {series: 'leafcast_monitor_last_event_age_seconds{instance="a"}', values: 1x1}
    alert_rule_test:
      - {eval_time: 0m, alertname: LeafcastLabelFeedDead}
      - eval_time: 1m
        alertname: LeafcastLabelFeedDead
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "Events flow, but labels have stopped."}
  - name: the events stop
    interval: 1m
    input_series:
      - {series: 'leafcast_monitor_last_event_age_seconds{instance="a"}', values: 0+60x30}
    alert_rule_test:
      - {eval_time: 14m, alertname: LeafcastStreamDead}
      - eval_time: 17m
        alertname: LeafcastStreamDead
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "No event has been written for 15 minutes."}
  - name: the monitor sees a scorer stall
    interval: 1m
    input_series:
      - {series: 'leafcast_monitor_unscored_age_seconds{instance="a"}', values: 1+60x30}
    alert_rule_test:
      - {eval_time: 4m, alertname: LeafcastEventsUnscored}
      - eval_time: 9m
        alertname: LeafcastEventsUnscored
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "Events have waited 5 minutes for a score. The scorer has stalled or is not running."}
  - name: the learner stops at a broken label rate, and not for a pause
    interval: 1m
    input_series:
      - {series: 'leafcast_learner_holding{instance="a",reason="paused"}', values: 1x20 0x20}
      - {series: 'leafcast_learner_holding{instance="a",reason="label-rate"}', values: 0x20 1x20}
    alert_rule_test:
      - {eval_time: 20m, alertname: LeafcastLearnerStopped}
      - eval_time: 38m
        alertname: LeafcastLearnerStopped
        exp_alerts:
          - exp_labels: {instance: a, reason: label-rate}
            exp_annotations: {summary: "The learner has stopped learning (label-rate). Its /api/state says why."}
  - name: the learner is gone
    interval: 1m
    input_series:
      - {series: 'leafcast_learner_examples_total{instance="a"}', values: 0+10x10 stale}
    alert_rule_test:
      - {eval_time: 10m, alertname: LeafcastLearnerGone}
      - eval_time: 30m
        alertname: LeafcastLearnerGone
        exp_alerts:
          - exp_labels: {}
            exp_annotations: {summary: "A learner ran within the last day, and none runs now."}
  - name: a service whose last target vanishes is down, and one whose target is replaced is not
    interval: 1m
    input_series:
      - {series: 'up{job="leafcast",service="enrich",instance="a"}', values: 1 1 stale}
      - {series: 'up{job="leafcast",service="serve",instance="b"}', values: 1 1 stale}
      - {series: 'up{job="leafcast",service="serve",instance="c"}', values: _ _ 1 1 1 1}
    alert_rule_test:
      - {eval_time: 3m, alertname: LeafcastDown}
      - eval_time: 5m
        alertname: LeafcastDown
        exp_alerts:
          - exp_labels: {job: leafcast, service: enrich}
            exp_annotations: {summary: "No instance of enrich is left."}
  - name: requests that fail, are refused or are slow fire on that server alone
    interval: 1m
    input_series:
      - {series: 'leafcast_serve_responses_total{instance="a",status="200"}', values: 0+100x15}
      - {series: 'leafcast_serve_responses_total{instance="a",status="400"}', values: 0+5x15}
      - {series: 'leafcast_serve_responses_total{instance="a",status="503"}', values: 0+5x15}
      - {series: 'leafcast_serve_responses_total{instance="b",status="200"}', values: 0+1000x15}
      - {series: 'leafcast_serve_responses_total{instance="b",status="400"}', values: 0+1x15}
      - {series: 'leafcast_serve_responses_total{instance="b",status="503"}', values: 0+1x15}
      - {series: 'leafcast_serve_request_seconds_bucket{instance="a",le="0.1"}', values: 0+90x15}
      - {series: 'leafcast_serve_request_seconds_bucket{instance="a",le="1"}', values: 0+100x15}
      - {series: 'leafcast_serve_request_seconds_bucket{instance="a",le="+Inf"}', values: 0+100x15}
      - {series: 'leafcast_serve_request_seconds_bucket{instance="b",le="0.1"}', values: 0+100x15}
      - {series: 'leafcast_serve_request_seconds_bucket{instance="b",le="+Inf"}', values: 0+100x15}
    alert_rule_test:
      - eval_time: 15m
        alertname: LeafcastRequestsFail
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "More than 1% of the requests to a get no score. Each answer says why."}
      - eval_time: 15m
        alertname: LeafcastRequestsRefused
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "More than 1% of the requests to a are bad or lack the token, and are not logged."}
      - eval_time: 15m
        alertname: LeafcastRequestsSlow
        exp_alerts:
          - exp_labels: {instance: a}
            exp_annotations: {summary: "1% of requests take over 100 ms. The other leafcast_serve_ histograms show the step."}
