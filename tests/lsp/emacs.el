;;; Uses the open file as a person would, and prints what the editor then holds, as JSON.  -*- lexical-binding: t -*-

(defun wait-until (condition)
  (with-timeout (60 (error "The server did not answer"))
    (while (not (funcall condition))
      (accept-process-output nil 0.02))))

(defun ask (method params)
  (jsonrpc-request (eglot-current-server) method params :timeout 60))

(let (underlined first-line hover)
  ;; In batch mode there is no command loop, which would run these.
  (run-hooks 'post-command-hook)
  (wait-until #'eglot-current-server)
  (flymake-start)
  (wait-until #'flymake-diagnostics)
  (let* ((problem (car (flymake-diagnostics)))
         (start (flymake-diagnostic-beg problem))
         (end (flymake-diagnostic-end problem))
         (range (list :start (eglot--pos-to-lsp-position start) :end (eglot--pos-to-lsp-position end)))
         (request (list :textDocument (eglot--TextDocumentIdentifier) :range range :context '(:diagnostics []))))
    (setq underlined (buffer-substring-no-properties start end))
    (eglot--apply-workspace-edit (plist-get (aref (ask :textDocument/codeAction request) 0) :edit)))
  (eglot--signal-textDocument/didChange) ; an idle timer would
  (goto-char (point-min))
  (setq first-line (buffer-substring-no-properties (point) (line-end-position)))

  (search-forward "exa")
  (setq hover (plist-get (plist-get (ask :textDocument/hover (eglot--TextDocumentPositionParams)) :contents) :value))

  (search-forward "tru")
  (xref-find-definitions (xref-backend-identifier-at-point (xref-find-backend)))
  (princ (json-serialize
          (list :underlined underlined :first_line first-line :hover hover :defined (thing-at-point 'word t)))))
