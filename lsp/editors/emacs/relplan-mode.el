;;; relplan-mode.el --- Reliability test plans, with Eglot  -*- lexical-binding: t -*-

;;; Commentary:

;; Load this file from your init file.  It needs Emacs 29 or later.

;;; Code:

(defgroup relplan nil
  "Reliability test plans."
  :group 'languages)

(defcustom relplan-server-path "reltest-dsl"
  "The reltest-dsl program: its full path, or a name to look for on PATH."
  :type 'string
  :risky t)

(defvar relplan-mode-syntax-table
  (let ((table (make-syntax-table)))
    (modify-syntax-entry ?# "<" table)
    (modify-syntax-entry ?\n ">" table)
    table))

(defvar relplan-font-lock-keywords
  '(("^\\s-*\\([[:alpha:]_][[:alnum:]_]*\\)\\s-*=" 1 font-lock-variable-name-face)
    ("^\\s-*\\([[:alpha:]]+\\)\\_>" 1 font-lock-keyword-face)))

(defun relplan-indent-line ()
  "Indent by two spaces for each enclosing block."
  (let ((column (save-excursion
                  (back-to-indentation)
                  (* 2 (max 0 (- (car (syntax-ppss)) (if (eq (char-after) ?}) 1 0)))))))
    (if (> (current-column) (current-indentation))
        (save-excursion (indent-line-to column))
      (indent-line-to column))))

(defvar-local relplan--hints-timer nil)

(defun relplan--renew-hints (buffer)
  "Ask for all inlay hints in BUFFER.  Eglot has no public way to do so."
  (when (buffer-live-p buffer)
    (with-current-buffer buffer
      (when (and (bound-and-true-p eglot-inlay-hints-mode) (fboundp 'eglot--update-hints-1))
        (eglot--update-hints-1 (point-min) (point-max))))))

(defun relplan--after-change (&rest _)
  "Renew the hints once typing pauses.
Eglot renews only those below an edit, but any edit can change the true risks."
  (when relplan--hints-timer (cancel-timer relplan--hints-timer))
  (setq relplan--hints-timer (run-with-timer 0.6 nil #'relplan--renew-hints (current-buffer))))

;;;###autoload
(define-derived-mode relplan-mode prog-mode "Relplan"
  "Major mode for reliability test plans."
  (setq-local comment-start "# "
              font-lock-defaults '(relplan-font-lock-keywords)
              indent-line-function #'relplan-indent-line
              indent-tabs-mode nil
              electric-indent-chars (cons ?} electric-indent-chars))
  (add-hook 'after-change-functions #'relplan--after-change nil t))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.relplan\\'" . relplan-mode))

(defun relplan--program ()
  "Return the server's path, or nil if it is not there."
  (executable-find relplan-server-path t))

(defun relplan--contact (&rest _)
  "Return the command that Eglot should run."
  (list (or (relplan--program) relplan-server-path) "lsp"))

(defun relplan-start-server ()
  "Start Eglot, or say why it cannot start."
  (if (relplan--program)
      (eglot-ensure)
    (message "Cannot find %s.  Install it, or set relplan-server-path." relplan-server-path)))

(defvar eglot-server-programs)
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(relplan-mode . relplan--contact)))

(add-hook 'relplan-mode-hook #'relplan-start-server)

(provide 'relplan-mode)
;;; relplan-mode.el ends here
